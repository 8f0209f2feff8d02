"""What columns are called. Names have no spaces or punctuation, and Chinese ones are in simplified characters."""

from collections.abc import Mapping
from typing import NamedTuple


class Meaning(NamedTuple):
    tiers: tuple[str, ...]
    """Its names from clear to vague. A vaguer one counts only if no clearer one is there."""
    units: str = ""
    """The parts of a `Unit` that it may have."""
    with_unit: str = ""
    """Names that count only with a unit of time, as in "Test seconds". A dash is the unit alone."""


Vocabulary = Mapping[str, Meaning]

_MONEY = "currency scale per_pieces per_lot"
_TESTER = (
    "tester testers testerid testerno testername machine machines machineid machineno equipment "
    "机台 机台编号 测试机 测试机台 设备 设备编号"
)
# A name that a release did not know goes into a later tier than those that it did, or it would change old results.
ORDERS: Vocabulary = {
    "order": Meaning(
        (
            "orderno orderid ordernumber ordernr 订单编号 订单号",
            "order job jobid 订单",
            "id",
            "no number",
            "name",
            "lotid lotno lotnumber lot 批号 批次 批次号 批次编号",
            "workorder workorderno workorderid wo wono jobno mo 工单 工单号 工单号码 工单编号 制令 制令单号",
            "salesorder so sono po pono orders 订单号码 单号 编号 序号",
        )
    ),
    "type": Meaning(
        (
            "testtype testingtype 测试类型",
            "type family producttype productfamily typeid 类型",
            "testprogram program recipe setupgroup setuptype device devicetype package packagetype pkg product part "
            "partno partnumber 产品型号 产品 产品类型 型号 机种 品名 料号 封装 封装类型 测试程式 测试程序",
        )
    ),
    "time": Meaning(
        (
            "processtime processingtime unittime testtime testingtime unittesttime unitprocesstime unitprocessingtime "
            "测试时间 加工时间",
            "time duration minutes 时间",
            "cycletime runtime tt 工时 标准工时 测试工时 处理时间 测试时长 节拍",
        ),
        "minutes clock per_pieces per_lot",
        "test testing process processing run 测试 加工 -",
    ),
    "rate": Meaning(
        (), "per_minutes scale", "units pcs pieces ea dies throughput output rate speed 产量 产能 产出 颗 颗数 件"
    ),
    "quantity": Meaning(
        (
            "lotsize quantity qty lotqty lotquantity orderquantity orderqty batchsize 批量 数量",
            "units size pcs",
            "pieces dies dice dieqty diecount inputqty startqty testqty volume 颗数 件数 个数 投入数量 投入数 投入量 "
            "订单数量 订单量 测试数量 批量大小 工单数量",
        ),
        "scale",
    ),
    "profit": Meaning(
        (
            "profit unitprofit 单位利润 利润",
            "margin unitmargin",
            "grossprofit grossmargin netprofit contribution contributionmargin profitmargin 毛利 毛利润 获利 净利",
        ),
        _MONEY,
    ),
    "margin": Meaning(("marginrate 毛利率 利润率",), "percent"),
    "price": Meaning(
        ("price unitprice salesprice sellingprice testprice asp unitrevenue 单价 售价 价格 测试单价 销售单价",), _MONEY
    ),
    "cost": Meaning(("cost unitcost testcost variablecost 成本 测试成本 变动成本",), _MONEY),
    "currency": Meaning(("currency ccy 币别 币种 货币",)),
    "release": Meaning(
        (
            "release releasedate releasetime ready readydate readytime arrival arrivaldate arrivaltime lotarrival eta "
            "availablefrom availabledate earlieststart notbefore 到料日 到料日期 到料时间 到货日 到货日期 到货时间 "
            "到厂日 "
            "到达时间 可开始时间 可开工日 最早开始 最早开始时间 释放时间 下达日期",
        ),
        "minutes",
    ),
    "due": Meaning(
        (
            "due duedate duetime dueby 交期 交货日 交货日期 交货期 交货时间 到期日",
            "delivery deliverydate needby needdate requireddate promisedate promiseddate commitdate shipdate shipby "
            "客户交期 出货日 出货日期 需求日期 预计交期",
        ),
        "minutes",
    ),
    "deadline": Meaning(
        (
            "deadline harddeadline latestend latestfinish notafter 期限 最后期限 截止日 截止日期 截止时间 最晚完成 "
            "最晚完成时间 最迟交期",
        ),
        "minutes",
    ),
    "late-cost": Meaning(
        (
            "latecost latepenalty latefee penalty latenesscost latenesspenalty tardinesscost tardinesspenalty "
            "delaycost "
            "delaypenalty 延迟成本 延迟罚款 延迟罚金 延误成本 延误罚款 逾期成本 逾期罚款 逾期罚金 迟交罚款 迟交成本 "
            "罚款 罚金 违约金",
        ),
        "currency scale per_minutes per_lot",
    ),
    "must-run": Meaning(
        (
            "mustrun must mustdo musttest required mandatory 必做 必测 必排 必跑 必接 必须 必须生产 "
            "必须测试 必须排程 必须执行",
        )
    ),
    "tester": Meaning((f"{_TESTER} allowedtesters eligibletesters qualifiedtesters 指定机台 可用机台",)),
    "status": Meaning(("status state orderstatus lotstatus wostatus 状态 订单状态 工单状态 批次状态",)),
    "hold": Meaning(("hold onhold holdflag cancelled canceled 取消 暂停",)),
}
SETUPS: Vocabulary = {
    "from": Meaning(
        (
            "from fromtype fromtesttype 从",
            "source previous origin",
            "fromdevice frompackage fromproduct 前 前一类型 原类型 来源 由",
        )
    ),
    "to": Meaning(
        (
            "to totype totesttype 到",
            "target next destination",
            "todevice topackage toproduct 后 下一类型 新类型 目标 至",
        )
    ),
    "setup": Meaning(
        (
            "setuptime changeovertime setup changeover 换线时间",
            "time minutes duration 时间",
            "conversiontime 换线 换机时间 改机时间 换型时间 转换时间 准备时间 设置时间 整备时间",
        ),
        "minutes clock",
        "-",
    ),
}
TESTERS: Vocabulary = {
    "tester": Meaning((_TESTER, "name id 名称 编号 机台名称")),
    "available": Meaning(
        (
            "available availabletime timeavailable availability capacity free freetime 可用时间 可用工时 可用 产能",
            "time 工时 时间",
        ),
        "minutes clock",
        "-",
    ),
    "current-type": Meaning(
        (
            "currenttype currenttesttype currentsetup current initial initialtype starttype startingtype 目前类型 "
            "当前类型 "
            "现在类型 初始类型 目前测试类型 当前测试类型 目前产品 当前产品",
            "type testtype setup device package 类型 测试类型 产品型号",
        )
    ),
}
REMARKS = frozenset(
    "note notes remark remarks comment comments description customer customername customerid client owner planner "
    "sales salesperson contact site vendor orderdate created 备注 说明 描述 客户 客户名称 客户代码 "
    "业务 业务员 负责人 下单日期 订单日期".split()
)
"""Columns that describe a row, and hold no rule."""
