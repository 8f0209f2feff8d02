"""The words of titles, footnotes, comments and remarks."""

from icftosp.books.vocabulary.phrases import Phrases

# A statement of a unit, such as "All lot sizes are in thousands".
GLUE = Phrases(
    "note, notes, nb, all, the, are, is, given, shown, stated, reported, charged, "
    "expressed, quoted, listed, below, above, here, whole, "
    "备注, 注, 说明, 所有, 全部, 本表, 以下, 表示, 计算, 以, 为, 均, 皆"
)
UNIT_LABEL = Phrases("unit, units, uom, currency, 单位, 币别, 币种")
MONEY = Phrases("amount, money, 金额")
ANY_FIGURE = Phrases("figure, value, number, 数字, 数值")

# What shows that a text may bear on the plan, wherever it stands.
MEASURES = Phrases(
    "thousand, thousands, hundred, hundreds, million, millions, dozen, dozens, lakh, lakhs, cent, "
    "cents, pence, kpcs, kpc, kea, ku, kk, kusd, kntd, 000s, '000, tausend, tsd, miles, milliers, "
    "wafers, trays, reels, strips, tubes, boxes, cartons, per, each, percent, %, apiece, "
    "touchdown, touchdowns, insertion, insertions, passes, totals, uph, 片数, 盘数, 整批, 单颗"
)
CONTAINERS = Phrases("wafer, wafers, tray, trays, reel, reels, strip, strips, 片, 盘, 卷")
RULES = Phrases(
    "exclud..., includ..., incl, excl, except, unless, ignore, ignor..., skip, skip..., only, not, "
    "cannot, never, without, already, held, blocked, scrap, scrap..., void, retest, retest..., "
    "yield, sites, parallel, multisite, dual, quad, octal, twice, double, doubled, "
    "efficiency, oee, utilisation, utilization, discount, discount..., rebate, surcharge, penalty, "
    "exchange, maintenance, shutdown, broken, repair, offline, unavailable, closed, holiday, "
    "obsolete, outdated, superseded, old, shipped, duplicate, duplicate..., mandatory, reserved, "
    "completed, unconfirmed, tentative, "
    "red, yellow, grey, gray, highlighted, shaded, bold, italic, italics, transposed, "
    "不, 未, 勿, 除, 含, 仅, 只, 须, 需, 已, 报废, 作废, 重测, 复测, 良率, 同测, 并测, 效率, "
    "稼动, 折, 汇率, 保养, 维修, 故障, 停, 红色, 红字, 黄色, 灰色, 底色"
)
STOCK_PHRASES = Phrases(
    "for internal use only, internal use only, internal only, for reference only, "
    "for information only, "
    "for planning only, do not distribute, do not forward, do not copy, do not edit, do not reply, "
    "not for distribution, not yet tested, not yet shipped, as per, if printed, when printed, "
    "exclude vat, excludes vat, excluding vat, excl. vat, exclude tax, excludes tax, "
    "excluding tax, excl. tax, no issue, no issues, no remark, no remarks, no comment, no change, "
    "last time, last year, "
    "未结, 未交, 未完成, 未出货, 未测, 未税, 不含税, 含税, 需求, 已确认, 已下达, 已接, 已核准, "
    "仅供内部, 仅供参考, 仅限内部, 请勿外传, 请勿外流, 不得外传"
)
"""These hold words of the other lists, and say nothing of the plan."""

SHEET_NAMES = Phrases(
    "order, orders, orderbook, backlog, book, list, listing, report, plan, plans, planning, "
    "schedule, scheduling, sheet, table, overview, summary, export, extract, queue, wip, lot, "
    "lots, job, jobs, work, workload, demand, loading, load, dispatch, input, data, details, "
    "information, info, final test, ft, test floor, testing, wafer sort, probe, floor, line, "
    "plant, factory, site, fab, department, team, office, production, operations, sales, "
    "customer, customers, product, products, week, weekly, daily, monthly, "
    "表, 单, 排程, 计划, 明细, 汇总, 一览, 受注, 资料, 信息, 资讯, 待测, 测试, 成测, 在制, "
    "批, 生管, 生产, 客户, 产品, 科技, 电子, 半导体, 厂, 部, 课, 周"
)
"""A title with none of these is no title, unless it is a proper name."""

# A title names its sheet. These make it a sentence, which says something.
SENTENCE = Phrases(
    "is, are, was, were, has, have, should, shall, will, can, need, needs, please, add, plus, "
    "minus, less, allow, mean, means, if, when, use, apply, applies, assume..., multiply, divide, "
    "take, takes, run first, note, nb, attention, important, warning, "
    "请, 为, 是, 均, 皆, 按, 乘, 另加, 注意, 备注, 注:"
)
FIGURES = Phrases(
    "qty, quantity, quantities, size, sizes, time, times, price, prices, profit, profits, margin, "
    "margins, cost, costs, revenue, amount, amounts, value, values, figures, capacity, setup, "
    "setups, changeover, changeovers, dates, 数量, 批量, 时间, 单价, 利润, 毛利, 成本, 金额"
)

# Who made a sheet, when and from what.
MADE = Phrases(
    "printed, prepared, exported, extracted, generated, created, updated, issued, approved, "
    "checked, reviewed, signed, compiled, downloaded, saved, run"
)
"""These count before "by", "on" and the like."""
CAPTIONS = Phrases(
    "author, planner, owner, user, department, dept, source, page, rev, revision, version, week, "
    "ww, date, time, period, report, title, form, doc, document, file, signature, company, plant, "
    "tel, phone, ext, email, records, rows, lots, orders, count, "
    "制表, 制表人, 审核, 核准, 主管, 承办, 承办人, 经办, 部门, 页, 页次, 页码, 日期, 来源, 版本, "
    "周别, 笔, 电话, 分机, 列印时间, 打印时间, 导出时间, 汇出时间, 更新时间, 制表时间"
)
"""These count beside a colon or a number."""
IMPRINTS = Phrases(
    "confidential, proprietary, copyright, ©, all rights, contact, questions, end of, as of, "
    "as at, rows selected, "
    "uncontrolled, inc, ltd, corp, corporation, gmbh, bhd, 公司, 机密, 内部, 以下空白, 报表结束"
)

# The direction of a matrix.
DOWN = Phrases("row, rows, down, vertical, left, 纵, 直, 左")
ACROSS = Phrases("column, columns, across, horizontal, top, 横, 上方")
BEFORE = Phrases("from, previous, outgoing, current, old, 前, 从, 原")
AFTER = Phrases("to, next, incoming, new, 后, 到, 至, 新")

# In a column of remarks, which are about one order.
ORDER_RULES = Phrases(
    "no, wait, wait..., await..., pending, missing, delay, delay..., late, postpone..., priority, "
    "rush, hot, asap, expedite..., critical, first, last, before, after, until, till, by, due, "
    "deadline, arrive, arriv..., eta, done, finished, complete, completed, running, split, "
    "reduce..., partial, remaining, left, free, foc, stop, stop..., "
    "withdr..., pull..., drop..., recall..., revok..., terminat..., reject..., return..., "
    "remov..., move, moved, transfer..., outsourc..., subcon..., damag..., fail..., short, "
    "shortage, commit..., promis..., guarantee..., twin, this, it, we, they, "
    "撤, 退, 抽单, 转, 外包, 承诺, "
    "优先, 急, 等, 待, 延, 缺, 前, 后, 到料, 到货, 完成, 完工, 改, 剩, 指定, 限"
)
SMALL_TALK = Phrases(
    "ok, okay, fine, none, n/a, na, nil, normal, standard, std, regular, usual, routine, repeat, "
    "reorder, new, existing, confirmed, approved, checked, released, ready, open, customer, "
    "account, client, distributor, order, contract, forecast, stock, po, quote, quotation, "
    "invoice, ref, ticket, contact, call, called, phone, email, mail, sales, entered, created, "
    "booked, ship, shipping, forwarder, courier, pack, packing, label, labels, marking, tape, "
    "grade, automotive, consumer, industrial, medical, production, npi, sample, samples, rohs, "
    "正常, 一般, 无, 确认, 客户, 新客, 老客, 订单, 返单, 翻单, 续单, 常规, 例行, 量产, 新品, 样品, "
    "车用, 车规, 包装, 标签, 业务, 联络, 联系"
)
"""A remark with none of these is not known to be harmless."""
INSTRUCTIONS = Phrases("wait for, waiting for, not before, not until, twice, 待料, 等料")
"""These count even in a column of labels, where "Dual op-amp" is only a name."""
NOTES = frozenset("note notes remark remarks comment comments memo 备注 说明 注记 附注".split())
"""Headings of free text."""
ROW_NUMBERS = Phrases("line, lineno, linenumber, ln, no, nr, pos, 行号, 行")
LABELS = (
    "customers company soldto kunde 顾客 material sku 物料 "
    "customer cust client buyer account owner planner sales salesperson salesman rep engineer "
    "manager csr contact email phone region country market segment industry application project "
    "description desc vendor supplier foundry fab waferlot assemblylot datecode marking shipto "
    "billto businessunit bu productline division incoterm incoterms paymentterms 建单人 出货地 "
    "destination po so invoice ref reference item sn serial row created updated modified "
    "entered booked orderdate podate sodate createddate createdate creationdate entrydate "
    "bookingdate 客户 业务 业务员 负责人 工程师 生管 联系人 窗口 地区 区域 国家 市场 应用 专案 "
    "项目 项次 描述 供应商 晶圆批号 下单日期 下单日 订单日期 接单日期 接单日 建立日期 创建日期"
)
"""Headings that say whose a row is, or how it is filed. They hold no rule."""
AROUND_A_LABEL = (
    "name no number num nr id code by on at end last product device part pn test order lot line "
    "purchase person group office party "
    "名称 简称 编码 代码 代号 编号 号码 号 别 产品 料号 订单 单号 人员 负责"
)
