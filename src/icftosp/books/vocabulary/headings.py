"""What columns and sheets are called. A column's names have no spaces or punctuation."""

import itertools
from collections.abc import Mapping
from typing import NamedTuple

from icftosp.books.vocabulary.phrases import Phrases


class Meaning(NamedTuple):
    tiers: tuple[str, ...]
    """Its names from clear to vague. A vaguer one counts only if no clearer one is there."""
    units: str = ""
    """The parts of a `Unit` that it may have."""
    with_unit: str = ""
    """Names that count only with a unit of time, as in "Test seconds"."""
    implied: Mapping[str, str] = {}
    """By unit, further names that carry it unsaid: a revenue is for the whole lot."""
    before: str = ""
    """Words that may come before a name and change nothing, as in "Open Qty"."""
    after: str = ""
    """Likewise after it, as in "Order code"."""


Vocabulary = Mapping[str, Meaning]
UNIT_ALONE = "-"
"""In `with_unit`, it lets a heading such as "Hours" count, which has no name at all."""


def _joined(*parts: str) -> str:
    """Every name with one word from each part."""
    return " ".join(map("".join, itertools.product(*map(str.split, parts))))


_MONEY = "currency scale per_pieces per_lot"
_PLANNED = (
    "std standard est estimated expected avg average plan planned target ft final "
    "标准 预计 预估 平均 计划 目标"
)
_OF_ORDER = "lot order wo wip job 订单 工单 批次"
_LABEL = "id no number num name code 编号 号码 号 名称 代码 代号 别"
_DAY = "date time datetime dt day by in left remaining 日期 时间 日 剩余"
_UNTIL = "to until till 距 距离"
_FLAG = "flag yn lot order 标记 标志 标识 注记 否 批 单"
_TESTER = (
    "tester testers testerid testerno testername machine machines machineid machineno equipment "
    "机台 机台编号 测试机 测试机台 设备 设备编号"
)
_TESTER_TOO = "eqp eqpt equip mc ate resource workcenter 机器 机号 测试设备"
_PLATFORM = "platform 机型 平台 测试平台 机台型号 机台类型 " + _joined(
    "tester machine ate", "type model platform"
)
_TYPE = (
    "type testtype device package pkg product program family recipe part setup "
    "类型 机种 产品 型号 封装 料号 品种 程式 程序"
)
_PLANT = Meaning(
    tiers=("plant site factory facility 厂区 厂别 工厂 厂",), before="test 测试", after="name 名称"
)
_MARGIN = "margin unitmargin"
_ORDER_PROFIT = _joined("order 订单 工单", "profit margin 利润 毛利")
_TOTAL_PROFIT = _joined("利润 毛利", "总额 合计")

# A name that a release did not know goes into a later tier than those that it did, or it would
# change old results.
ORDERS: Vocabulary = {
    "order": Meaning(
        tiers=(
            "orderno orderid ordernumber ordernr 订单编号 订单号",
            "order job jobid 订单",
            "id",
            "no number",
            "name",
            "lotid lotno lotnumber lot 批号 批次 批次号 批次编号",
            (
                "workorder workorderno workorderid wo wono jobno mo 工单 工单号 工单号码 "
                "工单编号 制令 制令单号"
            ),
            "salesorder so sono po pono orders batch runcard 订单号码 单号 编号 序号 流程卡",
        ),
        before="cust customer test ft production prod mfg shop 客户 生产 测试 销售",
        after=_LABEL,
    ),
    "type": Meaning(
        tiers=(
            "testtype testingtype 测试类型",
            "type family producttype productfamily typeid 类型",
            (
                "testprogram program recipe setupgroup setuptype device devicetype package "
                "packagetype pkg product part partno partnumber pgm pn 产品型号 产品 产品类型 "
                "型号 机种 品名 料号 封装 封装类型 测试程式 测试程序 品种 器件"
            ),
        ),
        before="test ft setup product 测试 产品",
        after=f"{_LABEL} type family group 类型 类别 形式 型式 型号 系列 族",
    ),
    "time": Meaning(
        tiers=(
            (
                "processtime processingtime unittime testtime testingtime unittesttime "
                "unitprocesstime unitprocessingtime 测试时间 加工时间"
            ),
            "time duration minutes 时间",
            (
                "cycletime runtime tt testduration proctime 工时 标准工时 测试工时 处理时间 "
                "测试时长 节拍 作业时间 生产时间 测时"
            ),
        ),
        units="minutes clock per_pieces per_lot",
        with_unit=f"test testing process processing run ct 测试 加工 {UNIT_ALONE}",
        implied={
            "h/lot": (
                "machinehours machinehrs testerhours testerhrs loadhours requiredhours "
                "hoursrequired 机时 机台工时"
            )
        },
        before=f"{_PLANNED} 所需",
    ),
    "rate": Meaning(
        tiers=(),
        units="per_minutes scale",
        with_unit=(
            "units pcs pieces ea dies throughput output rate runrate speed 产量 产能 产出 颗 "
            "颗数 件 速率"
        ),
        before=f"{_PLANNED} net effective test tester 测试",
    ),
    "quantity": Meaning(
        tiers=(
            "lotsize quantity qty lotqty lotquantity orderquantity orderqty batchsize 批量 数量",
            "units size pcs",
            (
                "pieces dies dice dieqty diecount inputqty startqty testqty volume vol qtyin "
                "qtytotest unitcount 颗数 件数 个数 投入数量 投入数 投入量 订单数量 订单量 "
                "测试数量 批量大小 工单数量"
            ),
        ),
        units="scale",
        before=(
            f"{_OF_ORDER} open remaining balance current curr plan planned in incoming demand "
            "po so 待测 在制 剩余 计划 需求 进料 来料 投产 投料"
        ),
    ),
    "sites": Meaning(
        tiers=(
            "sites sitecount siteqty parallelism multisite parallel duts dutcount 同测数 并测数 "
            "并行数 同测颗数 工位数 测试工位数 site数 site数量 同测site数",
        ),
        before="no nr num number of test parallel active",
        after="in parallel tested used count",
    ),
    "retest": Meaning(
        tiers=(
            "retest retestrate retestratio retestshare rescreen rescreenrate rtrate 重测率 复测率 "
            "重测比例 复测比例 重测 复测",
        ),
        units="percent",
        before=_PLANNED,
    ),
    "profit": Meaning(
        tiers=(
            "profit unitprofit 单位利润 利润",
            _MARGIN,
            (
                "grossprofit grossmargin netprofit contribution contributionmargin profitmargin "
                "gp gm 毛利 毛利润 获利 净利 边际贡献"
            ),
        ),
        units=_MONEY,
        implied={"/lot": f"{_ORDER_PROFIT} {_TOTAL_PROFIT}"},
        before=_PLANNED,
    ),
    "margin": Meaning(
        tiers=("marginrate 毛利率 利润率",), units="percent", before=f"{_PLANNED} gross"
    ),
    "price": Meaning(
        tiers=(
            (
                "price unitprice salesprice sellingprice testprice asp unitrevenue 单价 售价 "
                "价格 测试单价 销售单价 报价"
            ),
        ),
        units=_MONEY,
        implied={
            "/lot": (
                "revenue ordervalue orderamount salesamount 订单金额 销售额 销售金额 营收 收入 "
                "总价 总金额"
            )
        },
        before=f"{_PLANNED} net test quoted 测试 加工 未税 含税",
    ),
    "cost": Meaning(
        tiers=("cost unitcost testcost variablecost 成本 测试成本 变动成本",),
        units=_MONEY,
        before=_PLANNED,
    ),
    "currency": Meaning(tiers=("currency ccy 币别 币种 货币",), after="code"),
    "release": Meaning(
        tiers=(
            (
                "release releasedate releasetime ready readydate readytime arrival arrivaldate "
                "arrivaltime lotarrival eta availablefrom availabledate earlieststart notbefore "
                "到料日 到料日期 到料时间 到货日 到货日期 到货时间 到厂日 到达时间 可开始时间 "
                "可开工日 最早开始 最早开始时间 释放时间 下达日期"
            ),
            "available received receiveddate receiptdate avail 到料 到货 到厂 到站 进料 "
            "来料 齐料 可投产 可投料 可开工 可开始 可测 可上机 最早开工",
        ),
        units="minutes",
        before=f"{_PLANNED} {_OF_ORDER} {_UNTIL} material mtl matl 物料",
        after=_DAY.replace(" by", ""),  # "Released by" is a person
    ),
    "due": Meaning(
        tiers=(
            "due duedate duetime dueby 交期 交货日 交货日期 交货期 交货时间 到期日",
            (
                "delivery deliverydate needby needdate requireddate promisedate promiseddate "
                "commitdate shipdate shipby reqdate requestdate requesteddate committeddate crd "
                "sod shipdt 客户交期 出货日 出货日期 需求日期 需求日 预计交期 预交日 交付日期 "
                "承诺日期"
            ),
        ),
        units="minutes",
        before=(
            f"{_PLANNED} {_OF_ORDER} {_UNTIL} cust customer req requested required commit "
            "committed promised 客户 要求 承诺"
        ),
        after=_DAY,
    ),
    "deadline": Meaning(
        tiers=(
            (
                "deadline harddeadline latestend latestfinish notafter 期限 最后期限 截止日 "
                "截止日期 截止时间 最晚完成 最晚完成时间 最迟交期"
            ),
            "dropdead mustshipby mustfinishby latestship latestcompletion cutoff 截止 "
            + _joined("最晚 最迟", "完成 完工 交期 交货 出货"),
        ),
        units="minutes",
        before=f"{_OF_ORDER} {_UNTIL} hard final ship 最终",
        after=_DAY,
    ),
    "late-cost": Meaning(
        tiers=(
            (
                "latecost latepenalty latefee penalty latenesscost latenesspenalty tardinesscost "
                "tardinesspenalty delaycost delaypenalty latecharge 罚款 罚金 违约金 "
            )
            + _joined("延迟 延误 延期 逾期 迟交", "成本 罚款 罚金 违约金 扣款"),
        ),
        units="currency scale per_minutes per_lot per_pieces",
    ),
    "must-run": Meaning(
        tiers=(
            (
                "mustrun must mustdo musttest required mandatory 必做 必测 必排 必跑 必接 必须 "
                "必须生产 必须测试 必须排程 必须执行"
            ),
            "mustship mustaccept mustgo 必出 必交 必须完成 必须接单 必须排产",
        ),
        before="is 是否",
        after=_FLAG,
    ),
    "tester": Meaning(
        tiers=(
            f"{_TESTER} allowedtesters eligibletesters qualifiedtesters 指定机台 可用机台",
            _TESTER_TOO,
            _PLATFORM,
        ),
        before=(
            "allowed eligible qualified qual assigned dedicated required 指定 可用 可测 适用 "
            "限定 认证"
        ),
        after=f"{_LABEL} list s",
    ),
    "plant": _PLANT,
    "status": Meaning(
        tiers=("status state orderstatus lotstatus wostatus 状态 订单状态 工单状态 批次状态",),
        before=f"{_OF_ORDER} so mo current 目前 当前",
    ),
    "hold": Meaning(
        tiers=("hold onhold holdflag cancelled canceled 取消 暂停", "held 扣留 扣货 冻结"),
        before=f"{_OF_ORDER} is qa eng 是否",
        after=_FLAG,
    ),
    "attribute": Meaning(tiers=()),  # its names are those of the setup rules
    # The names of these are in `floor`, since they count only beside a running lot.
    **dict.fromkeys(("running-on", "end", "remaining-time", "remaining"), Meaning(tiers=())),
}
SETUPS: Vocabulary = {
    "from": Meaning(
        tiers=(
            "from fromtype fromtesttype 从",
            "source previous origin",
            (
                "prev old before last current 前 前一 原 旧 来源 由 换线前 改机前 换型前 切换前 "
                "转换前 上一 目前 当前"
            ),
        ),
        after=f"{_TYPE} {_LABEL}",
    ),
    "to": Meaning(
        tiers=(
            "to totype totesttype 到",
            "target next destination",
            "new after 后 后一 下一 新 目标 至 换线后 改机后 换型后 切换后 转换后",
        ),
        after=f"{_TYPE} {_LABEL}",
    ),
    "setup": Meaning(
        tiers=(
            "setuptime changeovertime setup changeover 换线时间",
            "time minutes duration 时间",
            "conversion co 换线 换机 改机 换型 转换 切换 准备 设置 整备 调机 架机",
        ),
        units="minutes clock",
        with_unit=UNIT_ALONE,
        before=_PLANNED,
        after="time duration 时间 工时 时长",
    ),
}
TESTERS: Vocabulary = {
    "tester": Meaning(tiers=(_TESTER, f"name id 名称 编号 机台名称 {_TESTER_TOO}"), after=_LABEL),
    "available": Meaning(
        tiers=(
            (
                "available availabletime timeavailable availability capacity free freetime avail "
                "uptime 可用时间 可用 产能"
            ),
            "time 时间 可用产能 可排 可排产 可排程",
        ),
        units="minutes clock per_minutes",
        with_unit=UNIT_ALONE,
        implied={"h": "可用工时 工时 可排工时 可用机时"},
        before="net plan planned remaining 剩余 计划",
    ),
    "current-type": Meaning(
        tiers=(
            (
                "currenttype currenttesttype currentsetup current initial initialtype starttype "
                "startingtype 目前类型 当前类型 现在类型 初始类型 目前测试类型 当前测试类型 "
                "目前产品 当前产品"
            ),
            f"{_TYPE} 测试类型 产品型号 running loaded setupfor",
        ),
        before=(
            "current currently curr cur now last initial running loaded 目前 当前 现在 现行 "
            "现 初始 在测 在机 架机"
        ),
        after="type name",
    ),
    "attribute": ORDERS["attribute"],
    "platform": Meaning(tiers=(f"{_PLATFORM} model",)),
    "plant": _PLANT,
    "tester-status": Meaning(
        tiers=("status state 状态",),
        before="tester machine equipment eqp current 机台 设备 目前 当前",
    ),
}

TABLES = {"orders": ORDERS, "setups": SETUPS, "testers": TESTERS}

MARGIN_TIER = ORDERS["profit"].tiers.index(_MARGIN)
"""The names of a profit that could also mean a share of the price."""
FOR_EACH_UNIT = ("unit", "asp", "单位", "单价", "测试单价", "销售单价")
"""A name that begins so says that its figure is for each unit."""
LATE_COST_PER_MINUTE = "latecost"
"""The one name of a late cost that need not say for how long a delay."""
LIKE_A_LOT_SIZE = (
    "*lot*size*",
    "*batch*size*",
    "*qty*",
    "*quantit*",
    "*units*",
    "*volume*",
    "*pcs*",
    "lot",
    "lots",
)
"""An unknown heading that fits one of these is asked about, if no lot size was found."""
ABBREVIATIONS = {"C/O": "Changeover"}
"""Spelled out before a heading is split into words, and only in these capitals."""

CORNER_TO = Phrases("to, 到, 至")
CORNER_FROM = Phrases("from, 从")
"""The corner of a matrix tells its direction by which of the two comes first."""

PLAN_START = Phrases("planstart, startofplan, 计划开始, 计划开始时间, 排程开始时间")

SHEET_NAMES = {
    "orders": Phrases("order, orders, 订单, 工单"),
    "setups": Phrases("setup, setups, 换线, 换线时间"),
    "testers": Phrases("tester, testers, machines, 机台, 测试机"),
}
