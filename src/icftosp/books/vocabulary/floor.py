"""The words of setup rules, calendars, running lots and stored plans."""

import re

from icftosp.books.vocabulary.headings import SETUPS, TESTERS, UNIT_ALONE, Meaning, Vocabulary
from icftosp.books.vocabulary.phrases import Phrases

SETUP_RULES: Vocabulary = {
    "rule-attribute": Meaning(
        tiers=("attribute attributes 属性", "change whatchanges item step 项目 更换项目"),
        before="setup changeover 换线 改机",
        after="name",
    ),
    "from": SETUPS["from"]._replace(after="value"),
    "to": SETUPS["to"]._replace(after="value"),
    "setup": SETUPS["setup"],
}
CURRENT = Phrases("current, currently, installed, mounted, loaded, 目前, 当前, 现在")
"""May come before an attribute's name, in the list of testers."""
BLANK_STATE = Phrases("idle, empty, blank, unknown, 闲置, 空闲, 空机")

_MOMENT = "date time datetime at on 日期 时间 日"
_STOP = "shift down downtime maintenance pm planned holiday 停机 保养 维修 预计 计划"
CALENDAR: Vocabulary = {
    "tester": TESTERS["tester"]._replace(tiers=(f"{TESTERS['tester'].tiers[0]} eqp ate resource",)),
    "day": Meaning(
        tiers=("day days weekday weekdays dayofweek date dates 星期 日期", "workdays workingdays"),
        before=_STOP,
    ),
    "from": Meaning(
        tiers=("from start starts begin begins since firstday open opens 开始 从 起 起始 上班",),
        units="minutes",
        before=_STOP,
        after=_MOMENT,
    ),
    "to": Meaning(
        tiers=(
            "to end ends until till finish through lastday close closes 结束 到 至 迄 截止 下班",
        ),
        units="minutes",
        before=_STOP,
        after=_MOMENT,
    ),
    "duration": Meaning(
        tiers=("duration length downtime 时长 工时 时数", "time workinghours 时间 时段"),
        units="minutes clock",
        with_unit=UNIT_ALONE,
        before=_STOP,
    ),
    "reason": Meaning(
        tiers=(
            "kind type what event activity 类型 类别",
            "reason why name shift holiday holidays maintenance task work job 原因 名称 班别 班次 "
            "假日 节日 项目",
            "description note notes remark remarks comment comments 说明 备注",
        ),
        after="name type",
    ),
}
CALENDAR_SHEETS = {
    "shift": Phrases("shift, shifts, working hours, working time, 班次, 班别, 班表, 排班"),
    "holiday": Phrases("holiday, holidays, 假日, 假期, 休假"),
    "maintenance": Phrases("maintenance, pm, 保养, 维修, 维护"),
    "downtime": Phrases("downtime, down time, breaks, 停机"),
    "": Phrases("calendar, calendars, 日历, 行事历, 行事曆"),
}
"""By what their rows are, unless a row says otherwise."""
HOLIDAY_LIST: Vocabulary = {
    "day": Meaning(tiers=("date dates day days 日期", "holiday holidays 假日"))
}
"""For a sheet that has no other column."""
OVERTIME = Phrases("overtime, extra, working day, workday, 加班, 补班, 補班")
AFTERNOON = re.compile(r"\bpm\b")
"""As the name of a shift, PM is no preventive maintenance."""
STOPS = Phrases(
    "maintenance, pm, calibration, repair, cleaning, service, break, lunch, meeting, handover, "
    "change, down, downtime, holiday, shutdown, closed, off, no, non, cancel..., "
    "保养, 维修, 维护, 校正, 校准, 停, 休, 假, 交接"
)
"""What a calendar's row is, by its reason. A word that stops wins, as in "No night shift"."""
DAY_OFF = Phrases("-, –, —, off, closed, none, no, 0, 休, 休息")
ALL_DAY = Phrases("24h, 24 h, 24, 24 hours, all day, 全天")
NOW = Phrases("now, 现在, 即刻")
NO_END = Phrases("until further notice, open, ongoing, unknown, tba, tbc, tbd, 未定, 待定")
"""In place of a stop's start and its end."""
DAY_NAMES = (
    Phrases("mo, mon, monday, mondays, 一, 1"),
    Phrases("tu, tue, tues, tuesday, tuesdays, 二, 2"),
    Phrases("we, wed, weds, wednesday, wednesdays, 三, 3"),
    Phrases("th, thu, thur, thurs, thursday, thursdays, 四, 4"),
    Phrases("fr, fri, friday, fridays, 五, 5"),
    Phrases("sa, sat, saturday, saturdays, 六, 6"),
    Phrases("su, sun, sunday, sundays, 日, 天, 7"),
)
"""From Monday. A number counts only after the Chinese word for a week."""
DAY_GROUPS = {
    range(7): Phrases("*, all, daily, every day, everyday, all days, 每天, 每日"),
    range(5): Phrases("weekday, weekdays, workdays, working days, 平日, 工作日"),
    range(5, 7): Phrases("weekend, weekends, 周末"),
}
THROUGH = r"\s*(?:[-–—~至到]|\bto\b|\bthrough\b)\s*"
"""Stands between the ends of a range of days or hours."""

RUNNING = Phrases(
    "running, run, in test, on test, under test, testing, in progress, in process, processing, "
    "on tester, started, 测试中, 在测, 生产中, 进行中, 运行中, 加工中, 作业中, 上机, 已上机, 在机"
)
"""The statuses of a lot that is on a tester now."""
STATUS_WITH_TESTER = re.compile(rf"{RUNNING.pattern}(?: on | ?@ ?)(?!hold)(?P<tester>.+)")
"""As in "Running on T1"."""
_EXPECTED = "expected est estimated planned plan projected run test lot 预计 预估 计划"
_LEFT = "remaining left balance untested togo 剩余 未测 待测"
RUNNING_LOTS: Vocabulary = {
    "running-on": Meaning(
        tiers=(
            "runningon ontester currenttester currentmachine runningtester loadedon "
            "目前机台 当前机台 在测机台 所在机台",
        )
    ),
    "end": Meaning(
        tiers=(
            "end ends finish finishes completion runninguntil runsuntil until etc 结束 完成 完工 "
            "下机",
        ),
        units="minutes",
        before=_EXPECTED,
        after=_MOMENT,
    ),
    "remaining-time": Meaning(
        tiers=("remainingtime timeleft timeremaining 剩余时间",),
        units="minutes clock",
    ),
    "remaining": Meaning(
        tiers=(_LEFT,),
        units="scale",
        before="qty quantity",
        after="qty quantity 数量 量 数",
    ),
}

# What a spreadsheet in another language makes of a stored plan's True and False.
TRUE = Phrases("wahr, vrai, verdadero, vero, waar")
FALSE = Phrases("falsch, faux, falso, onwaar")
