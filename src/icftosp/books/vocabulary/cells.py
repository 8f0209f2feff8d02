"""What cells say in words."""

from icftosp.books.vocabulary.phrases import Phrases

DASHES = "-–—"
"""A cell of nothing but these is as good as empty."""
MINUS_SIGN = "−"

YES = Phrases("y, yes, x, true, t, 1, ✓, ✔, √, v, ●, must, required, 是, 必须, 必做")
NO = Phrases("n, no, false, f, 0, 0.0, -, –, —, none, n/a, na, 否, 不, 无, 正常, optional")

TOTAL = Phrases(
    "total, totals, grand total, grand totals, subtotal, subtotals, sub total, sub totals, "
    "sub-total, sub-totals, sum, summe, gesamt, 合计, 总计, 小计, 共计, 总和, 加总, 汇总"
)
TOTAL_AS_SUFFIX = Phrases("合计, 总计, 小计")
"""Those that may follow a name with no space between."""

URGENT = Phrases(
    "must, cancel, cancel..., hold, urgent, down, hot lot, do not, don't, only on, "
    "取消, 暂停, 急件, 必须, 务必"
)
"""In a remark, these hint at a rule."""

# An order's status.
STOPPED = Phrases(
    "cancel, cancel..., hold, onhold, held, closed, shipped, scrap, scrap..., void, void..., "
    "deleted, suspended, blocked, "
    "取消, 暂停, 暂缓, 扣留, 扣货, 冻结, 结案, 已出货, 作废, 报废, 关闭"
)
FINISHED = Phrases("done, complete, completed, finished, 完成, 完工, 已完成, 已完工")
"""These count only alone, since "Assembly complete" means ready for test."""
OPEN = Phrases(
    "release, released, open, new, ready, wait, wait..., queue, queued, planned, scheduled, "
    "confirmed, approved, active, firm, pending, normal, ok, "
    "下达, 待测, 待排, 待料, 等待, 正常, 确认, 核准, 发放, 放行, 已排程"
)
DOUBT = Phrases(
    "no, not, non, un..., part, part..., off, request, request..., if, 未, 不, 非, 解除, 部分, ?"
)
"""These may turn the rest of a status into its opposite."""
NOT_FINISHED = Phrases("not started, 未完成, 未结案, 未开始")
"""Open, in spite of the word of doubt."""

# The dates and late costs of an order.
NOT_GIVEN = Phrases("n/a, na, none, null, 无")
UNDECIDED = Phrases("tba, tbc, tbd, 待定, 未定, 待确认")

# The number of sites.
SITES = Phrases("sites, site, duts, dut, 工位")
WORDS_FOR_SITES = {"single": 1, "dual": 2, "quad": 4, "octal": 8}

# The testers that may run an order.
ANY_TESTER = Phrases("none, n/a, any, all, any tester, 任意, 任一, 不限, 全部, 皆可")
NO_TESTER = Phrases("none, 无")
"""Within a list of testers, these add nothing."""
BETWEEN_TESTERS = (",", ";", "|", "、", "+", "&", "\n", " or ", " and ", "或")

# A tester's status.
DOWN = Phrases(
    "down, pm, maintenance, in maintenance, under maintenance, repair, in repair, under repair, "
    "offline, off line, out of service, 故障, 维修, 保养, 停机, 当机, 宕机, 停用, "
    "故障中, 维修中, 保养中, 停机中, 当机中, 宕机中, 停用中"
)
UP = Phrases(
    "up, run, running, idle, available, online, on line, ok, active, ready, "
    "正常, 运行, 运转, 生产, 闲置, 空闲, 待机, 可用, "
    "正常中, 运行中, 运转中, 生产中, 闲置中, 空闲中, 待机中, 可用中"
)

# Types and setups.
IDLE = Phrases("-, –, —, idle, none, empty, free, start, initial, 闲置, 空闲, 空机, 待机, 初始, 无")
ANY_TYPE = Phrases("*, any, all, default, other, others, 其他, 任意, 全部, 预设, 默认")
NO_SETUP_GIVEN = Phrases("n/a, na")
FORBIDDEN_SETUP = Phrases(
    "x, ×, ✕, ✗, ✘, ∞, no, inf, never, forbidden, prohibited, not allowed, not possible, "
    "禁止, 不可, 不允许, 不允許"
)
