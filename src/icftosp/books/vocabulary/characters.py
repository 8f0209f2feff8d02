"""The two Chinese scripts."""

# Each traditional character of the vocabulary, followed by its simplified form.
_PAIRS = (
    "訂订單单編编號号測测試试類类時时間间數数潤润從从換换線线鐘钟顆颗產产碼码機机臺台價价達达"
    "貨货遲迟罰罚須须狀状態态幣币別别總总計计個个萬万額额銷销題题稱称備备註注戶户裝装裡里項项"
    "應应開开後后終终違违約约損损設设優优級级當当現现閒闲暫暂結结廢废棄弃確确認认審审無无預预"
    "標标準准廠厂業业務务員员圓圆週周節节凍冻發发報报關关閉闭運运際际來来規规異异種种進进淨净"
    "營营轉转劃划畫划處处長长製制諾诺舊旧獲获變变動动釋释執执說说負负責责邊边貢贡獻献稅税齊齐"
    "僅仅盤盘捲卷匯汇紅红黃黄傳传參参內内請请詢询頁页導导筆笔電电話话師师聯联係系國国場场專专簡简創创辦办門门經经與与顏颜"
    "絡络資资細细為为顧顾覽览訊讯體体課课車车裝装簽签籤签樣样續续"
    "縱纵橫横並并複复區区記记誌志識识適适證证調调餘余維维養养誤误離离"
)
SIMPLIFIED = dict(zip(map(ord, _PAIRS[::2]), _PAIRS[1::2], strict=True))
"""A table for `str.translate`."""

TRADE_CHARACTERS = frozenset(
    "測测試试型類类溫温高低常閒闲置機机待空訂订單单時时間间利潤润批量甲乙丙丁戊品產产晶片芯"
)
"""Common in order books, and so a sign that a code page is the right one."""
