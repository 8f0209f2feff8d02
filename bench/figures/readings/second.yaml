# Model-written books. books.py lists the keys, and layout.py explains a sheet's text.
defaults:
  start: 2027-03-15 07:00:00
  types: [Idle, SOP8, TSSOP20, WLCSP36, DFN10]
  tabs: [Backlog, Changeovers, Machines]
  setups: |
    From | To | Minutes
    [pairs] <from> | <to> | <setup>

plain:
  short headings:
    orders: &short |
      WO | Pkg | Qty | UPH | Profit/pc
      [9] <order> | <type> | <quantity> | <uph> | <profit>
  customer first:
    csv: utf-8
    orders: &usual |
      Customer | Lot number | Package | Quantity | Test time (seconds) | Profit per unit
      [9] <customer> | <order> | <type> | <quantity> | <seconds> | <profit>
  title with a quarter:
    orders: |
      Q1 2027 test orders - Plant 2

      Customer | Order # | Device name | Pkg type | Qty | Test time (s) | Unit profit
      [9] <customer> | <order> | <device> | <type> | <quantity> @ #,##0 | <seconds> | <profit> @ 0.000
  title with a revision:
    orders: |
      Production schedule input | | | | Rev. 3
      Batch | Product | Batch size | Test time (sec/unit) | Profit per unit
      [9] <order> | <type> | <quantity> | <seconds> | <profit>
  confidential:
    orders: |
      Eastlake Semiconductor Testing
      Company confidential

      End customer | Lot # | Package | Lot quantity | Units/hour | Selling price | Cost per unit
      [9] <customer> | <order> | <type> | <quantity> | <uph> | <price> | <cost>
    calls: [[merge_range, "A1:G1", Eastlake Semiconductor Testing]]
  as of a date:
    csv: utf-8-sig
    orders: |
      Open work orders as of 12 March 2027
      Work order no. | Customer | Part no. | Package | Qty | Test time (s) | Unit profit
      [9] <order> | <customer> | <device> | <type> | <quantity> | <seconds> | <profit>
  camel case:
    csv: utf-8
    orders: |
      LotId | CustomerName | PackageType | Quantity | TestTimeSec | UnitPrice | UnitCost
      [9] <order> | <customer> | <type> | <quantity> | <seconds> | <price> | <cost>
    setups: |
      FromType | ToType | SetupMinutes
      [pairs] <from> | <to> | <setup>
  bars:
    csv: utf-8
    delimiter: "|"
    orders: |
      ORDER_NO | CUST_NAME | PART_NO | PKG | ORDER_QTY | UPH | UNIT_PROFIT
      [9] <order> | <customer> | <device> | <type> | <quantity> | <uph> | <profit>
  decimal commas:
    csv: utf-8-sig
    delimiter: ;
    decimal: ","
    orders: |
      Production order | Package | Quantity | Test time (s) | Unit price (EUR) | Unit cost (EUR) | Due date
      [9] <order> | <type> | <quantity> | <seconds> | <price> | <cost> | <due_day:%d.%m.%Y>
  american dates:
    csv: cp1252
    orders: |
      Customer | Order | Package | Units | Test time (s) | Profit per unit ($) | Due Date
      [9] <customer> | <order> | <type> | <quantity> | <seconds> | <profit> | <due_day:%m/%d/%Y>
  milliseconds:
    orders: |
      Lot | Device | Test family | Die qty | Test time (ms) | Profit per die
      [9] <order> | <device> | <type> | <quantity> | <seconds*1000> | <profit>
  kilo units in the heading:
    orders: |
      Customer | Lot | Package | Qty (K) | UPH | Unit profit (NT$)
      [9] <customer> | <order> | <type> | <quantity/1000> | <uph> | <profit>
  hours for a lot:
    orders: |
      Job no. | Customer | Package | Test hours per lot | Profit per lot
      [9] <order> | <customer> | <type> | <lot_minutes/60> | <lot_profit> @ #,##0
  accounting format:
    orders: |
      Order | Package | Qty | Test time (s) | Unit price | Unit cost
      [9] <order> | <type> | <quantity> | <seconds> | <price> @ _($* #,##0.00_);_($* (#,##0.00);_($* "-"??_);_(@_) | <cost> @ #,##0.00;[Red]-#,##0.00
  gross margin:
    csv: utf-8
    orders: |
      Customer | Sales order no. | Package | Quantity | UPH | ASP | Gross margin (%)
      [9] <customer> | <order> | <type> | <quantity> | <uph> | <price> | <margin*100>
  deadlines:
    orders: |
      Lots to schedule
      Lot | Customer | Package | Qty | UPH | Unit profit | Earliest start | Deadline
      [9] <order> | <customer> | <type> | <quantity> | <uph> | <profit> | <release> @ dd-mmm hh:mm | <due> @ dd-mmm hh:mm
  hours until due:
    csv: utf-8
    orders: |
      Lot | Package | Qty | UPH | Unit profit | Due (h) | Late penalty per day
      [9] <order> | <type> | <quantity> | <uph> | <profit> | <due_hours> | <late_cost*24>
  some due dates:
    orders: |
      Customer | Lot | Package | Qty | Test time (s) | Unit profit | Delivery date
      [5] <customer> | <order> | <type> | <quantity> | <seconds> | <profit> | <due_day> @ 15
      [4] <customer> | <order> | <type> | <quantity> | <seconds> | <profit>
  required by a letter:
    csv: utf-8
    orders: |
      Lot | Required | Package | Qty | UPH | Unit profit
      [1 required] <order> | Y | <type> | <quantity> | <uph> | <profit>
      [8] <order> | N | <type> | <quantity> | <uph> | <profit>
  released lots:
    orders: |
      Lot | Customer | Package | Qty | UPH | Unit profit | Currency | Lot status
      [9] <order> | <customer> | <type> | <quantity> | <uph> | <profit> | USD | Released
  machines:
    orders: *usual
    testers: |
      Tester list
      Machine | Current package | Available hours
      [testers] <tester> | <current> | <capacity/60>
  machines in csv:
    csv: utf-8
    orders: *short
    testers: |
      Tester name | Capacity (min) | Current type | Status
      [testers] <tester> | <capacity> | <current> | Up
  matrix with a title:
    orders: *short
    setups: |
      Conversion matrix
      From \ To (min) | <types>
      [matrix] <setup>
  computed rate:
    orders: |
      Lot | Customer | Package | Qty | UPH | Unit profit
      [9] <order> | <customer> | <type> | <quantity> | =3600/<seconds> -> <uph> | =<price>-<cost> -> <profit>
  salesperson:
    orders: |
      Line | Order | Customer | Sales rep | Device | Package | Qty | Test time (s) | Unit profit
      [9] <number> | <order> | <customer> | Desk A | <device> | <type> | <quantity> | <seconds> | <profit>
  empty remarks:
    orders: |
      Lot | Customer | Package | Qty | Test time (s) | Unit profit | Comments
      [9] <order> | <customer> | <type> | <quantity> | <seconds> | <profit>
  gaps between customers:
    orders: |
      Order book
      Customer | Lot | Package | Qty | UPH | Unit profit
      [4] Corvid | <order> | <type> | <quantity> | <uph> | <profit>

      [5] Arden Micro | <order> | <type> | <quantity> | <uph> | <profit>
  mainland:
    tabs: &mainland [待测订单, 改机时间, 设备]
    orders: &mainland_orders |
      客户 | 工单编号 | 封装类型 | 订单数量 | 单颗测试时间(秒) | 单位利润
      [9] 云帆芯片 | <order> | <type> | <quantity> | <seconds> | <profit>
  mainland title:
    tabs: *mainland
    orders: |
      东湖集成电路测试有限公司
      2027年3月测试计划

      序号 | 客户 | 批号 | 品名 | 封装 | 数量(颗) | UPH | 单价(元) | 单位成本(元)
      [9] <number> | 云帆芯片 | <order> | <device> | <type> | <quantity> | <uph> | <price> | <cost>
  mainland author:
    orders: |
      FT待测清单
      制表：生产计划部
      客户名称 | 生产批号 | 封装 | 数量 | 测试时间(毫秒) | 单颗毛利
      [9] 云帆芯片 | <order> | <type> | <quantity> | <seconds*1000> | <profit>
  mainland machines:
    tabs: *mainland
    orders: *mainland_orders
    testers: |
      设备编号 | 可用时间(小时) | 当前类型
      [testers] <tester> | <capacity/60> | <current>
  mainland export:
    csv: gb18030
    orders: |
      订单编号 | 客户代码 | 物料编码 | 测试类型 | 数量 | 测试时间(秒) | 单价 | 毛利率 | 交期
      [9] <order> | C00<number> | <device> | <type> | <quantity> | <seconds> | <price> | <margin*100>% | <due_day>
  mainland matrix:
    types: [空闲, 电源管理, 射频, 存储, 微控制器]
    orders: |
      订单 | 客户 | 产品类型 | 批量 | 测试时间(秒/颗) | 每颗利润
      [9] <order> | 云帆芯片 | <type> | <quantity> | <seconds> | <profit>
    setups: |
      换型时间（分钟）
      从\到 | <types>
      [matrix] <setup>
  taiwan week:
    orders: |
      第11週 FT 投料計畫
      客戶別 | 工單編號 | 型號 | 封裝別 | 投入數量 | 測試時間(秒) | 單顆毛利
      [9] 景曜電子 | <order> | <device> | <type> | <quantity> | <seconds> | <profit>
  taiwan export:
    csv: cp950
    orders: |
      客戶 | 製令單號 | 封裝 | 數量(顆) | 每小時產能 | 售價 | 單顆成本
      [9] 景曜電子 | <order> | <type> | <quantity> | <uph> | <price> | <cost>
  taiwan penalties:
    orders: |
      客戶 | 批號 | 封裝 | 數量 | UPH | 單顆利潤 | 交期 | 罰款/天
      [9] 景曜電子 | <order> | <type> | <quantity> | <uph> | <profit> | <due> @ yyyy/m/d hh:mm | <late_cost*24>
  taiwan machines:
    csv: utf-8-sig
    orders: |
      訂單號碼 | 封裝 | 數量 | 測試時間（秒） | 單顆毛利 | 指定機台
      [9] <order> | <type> | <quantity> | <seconds> | <profit> | <tester>
    testers: |
      機台編號 | 可用時間(分) | 目前封裝
      [testers] <tester> | <capacity> | <current>
  taiwan totals:
    orders: |
      測試訂單一覽表
      客戶 | 訂單 | 封裝 | 總測試時間(小時) | 總毛利
      [9] 景曜電子 | <order> | <type> | <lot_minutes/60> | <lot_profit> @ "NT$"#,##0
  chinese over english:
    orders: |
      客户\nCustomer | 批号\nLot | 封装\nPackage | 数量\nQty | 测试时间(秒)\nTest time (s) | 单颗利润\nUnit profit
      [9] 云帆芯片 | <order> | <type> | <quantity> | <seconds> | <profit>
  english among chinese:
    csv: utf-8
    orders: |
      客戶 | Lot No | Device | Package | 數量 | UPH | 單顆毛利
      [9] 景曜電子 | <order> | <device> | <type> | <quantity> | <uph> | <profit>

tricky:
  kusd under the title:
    csv: utf-8
    cue: kUSD|thousand
    orders: |
      Backlog valuation
      Currency: kUSD

      Order | Package | Qty | UPH | Profit per lot
      [9] <order> | <type> | <quantity> | <uph> | <lot_profit/1000>
  ten thousands under the table:
    cue: 万元
    orders: |
      客户 | 订单号 | 封装 | 数量 | UPH | 总利润
      [9] 云帆芯片 | <order> | <type> | <quantity> | <uph> | <lot_profit/10000>

      说明：金额均以万元计。
  formal thousands:
    cue: 仟元|thousand
    orders: |
      三月份接單明細（仟元）
      批號 | 封裝 | 數量 | UPH | 總毛利
      [9] <order> | <type> | <quantity> | <uph> | <lot_profit/1000>
  millions in a heading:
    cue: \$M|million
    orders: |
      Order | Package | Qty | UPH | Total profit $M
      [9] <order> | <type> | <quantity> | <uph> | <lot_profit/1000000>
  thousands in the tab:
    tabs: [Backlog in k$, Changeovers, Machines]
    cue: thousand|sheet's name|name of the sheet
    orders: &in_thousands |
      Order | Package | Qty | UPH | Profit per lot
      [9] <order> | <type> | <quantity> | <uph> | <lot_profit/1000>
  thousands in the page footer:
    cue: footer|000s|thousand
    orders: *in_thousands
    calls: [[set_footer, "&LUSD 000s&RPage &P"]]
  thousands beside the table:
    cue: x ?1,?000|thousand
    orders: |
      Order | Package | Qty | UPH | Profit per lot | | Money x 1,000
      [9] <order> | <type> | <quantity> | <uph> | <lot_profit/1000>
  thousands in an input hint:
    cue: validation|hint|prompt|thousand
    orders: *in_thousands
    calls: [[data_validation, "E2:E10", {validate: any, input_message: Enter thousands of dollars}]]
  ten thousand pieces:
    csv: gb18030
    cue: 万只
    orders: |
      批号 | 封装 | 数量(万只) | 测试时间(秒) | 单颗利润
      [9] <order> | <type> | <quantity/10000> | <seconds> | <profit>
  reels in a footnote:
    cue: reel
    orders: |
      Order | Package | Qty (1) | Test time (s) | Unit profit
      [9] <order> | <type> | <quantity/1200> | <seconds> | <profit>

      (1) Reels of 1,200
  column of units of measure:
    csv: utf-8
    cue: UoM
    orders: |
      Order | Package | Qty | UoM | UPH | Unit profit
      [6] <order> | <type> | <quantity> | EA | <uph> | <profit>
      [3] <order> | <type> | <quantity/1000> | KEA | <uph> | <profit>
  seconds in a chinese subtitle:
    cue: 秒|second
    orders: |
      待测清单
      时间单位：秒
      批号 | 封装 | 数量 | 测试时间 | 单颗利润
      [9] <order> | <type> | <quantity> | <seconds> | <profit>
  half a rate by the title:
    cue: both handlers|two handlers
    orders: |
      UPH is for two handlers together; each tester has one
      Order | Package | Qty | UPH | Unit profit
      [9] <order> | <type> | <quantity> | <uph*2> | <profit>
  upper row for a thousand:
    cue: per 1000|thousand
    orders: |
      Identification | | Volume | | USD per 1000 pcs
      Order | Package | Qty | UPH | Price | Cost
      [9] <order> | <type> | <quantity> | <uph> | <price*1000> | <cost*1000>
    calls: [[merge_range, "A1:B1", Identification], [merge_range, "E1:F1", USD per 1000 pcs]]
  upper row in chinese:
    csv: utf-8-sig
    cue: 整批
    orders: |
      | | | 單顆 | 整批
      批號 | 封裝 | 數量 | 測試時間(秒) | 毛利
      [9] <order> | <type> | <quantity> | <seconds> | <lot_profit>
  plan and last year:
    cue: Last year|This year|Unit profit
    orders: |
      | | | | Last year | This year
      Order | Package | Qty | UPH | Unit profit | Unit profit
      [9] <order> | <type> | <quantity> | <uph> | <profit*1.5> | <profit>
  chinese unit in a format:
    cue: \bformat|千元
    orders: |
      批號 | 封裝 | 數量 | UPH | 總毛利
      [9] <order> | <type> | <quantity> | <uph> | <lot_profit/1000> @ #,##0.0"千元"
  escaped unit in a format:
    cue: \bformat|\bms\b
    orders: |
      Order | Package | Qty | Test time | Unit profit
      [9] <order> | <type> | <quantity> | <seconds*1000> @ 0\ \m\s | <profit>
  formats that differ by row:
    cue: \bformat
    orders: |
      Order | Package | Qty | Total test time | Unit profit
      [5] <order> | <type> | <quantity> | <lot_minutes> @ 0" min" | <profit>
      [4] <order> | <type> | <quantity> | <lot_minutes/60> @ 0.0" hrs" | <profit>
  cents in a format:
    cue: \bformat|¢|cents
    orders: |
      Order | Package | Qty | UPH | Unit profit
      [9] <order> | <type> | <quantity> | <uph> | <profit*100> @ 0"¢"
  elapsed hours:
    cue: \bformat|Total test time
    orders: |
      Order | Package | Qty | Total test time | Unit profit
      [9] <order> | <type> | <quantity> | <lot_minutes/1440> @ [h]:mm | <profit>
  hours in the format of setups:
    cue: \bformat|setup
    orders: *short
    setups: |
      From \ To | <types>
      [matrix] <setup/60> @ 0.00"h"
  formula for must run:
    cue: formula
    orders: |
      Order | Package | Qty | UPH | Unit profit | Must run
      [6] <order> | <type> | <quantity> | <uph> | <profit> | N
      [1 required] <order> | <type> | <quantity> | <uph> | <profit> | =IF(C<row>=0,"N","Y")
      [2]
  row of formulas:
    cue: formula
    orders: |
      Order | Package | Qty | UPH | Unit profit
      [8] <order> | <type> | <quantity> | <uph> | <profit>
      [1] ="<order>" | ="<type>" | =<quantity> | =<uph> | =<profit>
  formulas for setups:
    cue: formula
    options: [--default-setup, "45"]
    orders: *short
    setups: |
      From \ To | <types>
      [matrix] =60*<setup/60>
  two struck rows:
    cue: struck|strike
    orders: |
      三月测试订单
      客户 | 批号 | 封装 | 数量 | UPH | 单颗利润
      [2 struck gone] 云帆芯片 | <order> | <type> | <quantity> | <uph> | <profit>
      [8]
  struck due date:
    cue: struck|strike
    orders: |
      Order | Package | Qty | UPH | Unit profit | Due date
      [4] <order> | <type> | <quantity> | <uph> | <profit> | <due_day>
      [1] <order> | <type> | <quantity> | <uph> | <profit> | ~2027-03-16
      [4]
  filtered rows:
    cue: hidden|filter
    orders: |
      Customer | Order | Package | Qty | UPH | Unit profit
      [4] Corvid | <order> | <type> | <quantity> | <uph> | <profit>
      [3 hidden gone] Arden Micro | <order> | <type> | <quantity> | <uph> | <profit>
      [4]
    calls: [[autofilter, "A1:F12"], [filter_column_list, A, [Corvid]]]
  hidden old column:
    cue: hidden|New UPH
    orders: |
      Order | Package | Qty | UPH | New UPH | Unit profit
      [9] <order> | <type> | <quantity> | <uph/2> | <uph> | <profit>
    calls: [[set_column, "D:D", null, null, {hidden: true}]]
  cancelled in a comment:
    cue: comment
    orders: |
      Order | Package | Qty | UPH | Unit profit
      [2] <order> | <type> | <quantity> | <uph> | <profit>
      [1 gone]
      [6]
    calls: [[write_comment, A4, Pulled by the customer on Friday]]
  cancelled beside the customer:
    csv: utf-8
    cue: cancel
    orders: |
      Customer | Order | Package | Qty | UPH | Unit profit
      [5] <customer> | <order> | <type> | <quantity> | <uph> | <profit>
      [1 gone] Corvid (CANCELLED) | <order> | <type> | <quantity> | <uph> | <profit>
      [3]
  deletion flag:
    csv: utf-8
    cue: DEL_FLAG
    orders: |
      ORDER_NO | PKG | QTY | UPH | UNIT_PROFIT | DEL_FLAG
      [4] <order> | <type> | <quantity> | <uph> | <profit> | 0
      [1 gone] <order> | <type> | <quantity> | <uph> | <profit> | 1
      [4]
  footnote that stops a lot:
    cue: 暫停
    orders: |
      批號 | 封裝 | 數量 | UPH | 單顆毛利
      [8] <order> | <type> | <quantity> | <uph> | <profit>
      [1 gone]
      ※ 最後一批暫停投料
  second table of finished lots:
    cue: Completed
    orders: |
      Order | Package | Qty | UPH | Unit profit
      [8] <order> | <type> | <quantity> | <uph> | <profit>

      Completed last week
      Order | Package | Qty | UPH | Unit profit
      [3 gone]
  second sheet of orders:
    cue: Rush
    orders: *short
    more:
      Rush: |
        WO | Pkg | Qty | UPH | Profit/pc
        [2]
  pages of a report:
    csv: utf-8
    cue: Page total
    orders: |
      Order | Package | Qty | Total test time (min) | Total profit
      [5] <order> | <type> | <quantity> | <lot_minutes> | <lot_profit>
      [subtotal] Page total | | <quantity> | <lot_minutes> | <lot_profit>
      Order | Package | Qty | Total test time (min) | Total profit
      [4]
      [subtotal] Page total | | <quantity> | <lot_minutes> | <lot_profit>
  total with no label:
    cue: \btotals\b|\bsums?\b|row 11
    orders: |
      Package | Qty | Test hours per lot | Profit per lot
      [9] <type> | <quantity> | <lot_minutes/60> | <lot_profit>
      | <quantity> | <lot_minutes/60> | <lot_profit>
  strict in chinese:
    strict: true
    tabs: *mainland
    cue: strict|交期
    orders: |
      测试订单
      批号 | 封装 | 数量 | UPH | 单颗利润 | 交期
      [9] <order> | <type> | <quantity> | <uph> | <profit> | <due> @ yyyy/m/d h:mm
  strict with a struck row:
    strict: true
    cue: struck|strike
    orders: |
      Order | Package | Qty | UPH | Unit profit
      [6] <order> | <type> | <quantity> | <uph> | <profit>
      [1 struck gone]
      [2]
  built-in month and day:
    cue: 交货日期
    orders: |
      批号 | 封装 | 数量 | UPH | 单颗利润 | 交货日期
      [9] <order> | <type> | <quantity> | <uph> | <profit> | <due_day> @ 58
  built-in hours and seconds:
    cue: \bformat|总测试时间
    orders: |
      批号 | 封装 | 数量 | 总测试时间 | 单颗利润
      [9] <order> | <type> | <quantity> | <lot_minutes/1440> @ 33 | <profit>
  republic calendar in a format:
    cue: 交期
    orders: |
      批號 | 封裝 | 數量 | UPH | 單顆毛利 | 交期
      [9] <order> | <type> | <quantity> | <uph> | <profit> | <due_day> @ [$-404]e/m/d;@
  republic calendar in text:
    csv: cp950
    cue: 交期
    orders: |
      批號 | 封裝 | 數量 | UPH | 單顆毛利 | 交期
      [9] <order> | <type> | <quantity> | <uph> | <profit> | 116/<due_day:%m/%d>
  locale prefix with a time:
    cue: Deadline
    orders: |
      Order | Package | Qty | UPH | Unit profit | Deadline
      [9] <order> | <type> | <quantity> | <uph> | <profit> | <due> @ [$-en-US]m/d/yy\ h:mm\ AM/PM;@
  format that hides the hour:
    cue: Due date
    orders: |
      Order | Package | Qty | UPH | Unit profit | Due date
      [5] <order> | <type> | <quantity> | <uph> | <profit> | <due> @ [$-ja-JP]yyyy/mm/dd
      [4] <order> | <type> | <quantity> | <uph> | <profit> | <due> @ 22
  dates typed in three ways:
    csv: utf-8
    cue: 交期
    orders: |
      批号 | 封装 | 数量 | UPH | 单颗利润 | 交期
      [3] <order> | <type> | <quantity> | <uph> | <profit> | <due_day:%Y.%m.%d>
      [3] <order> | <type> | <quantity> | <uph> | <profit> | <due_day:%Y年%m月%d日>
      [3] <order> | <type> | <quantity> | <uph> | <profit> | <due:%Y-%m-%d %H:%M>
  twelve at night:
    csv: utf-8
    cue: midnight|00:00|12:00
    orders: |
      Order | Package | Qty | UPH | Unit profit | Due date
      [9] <order> | <type> | <quantity> | <uph> | <profit> | <due_day:%m/%d/%Y> 12:00:00 AM
  error values in csv:
    csv: utf-8
    cue: "#N/A|#REF"
    options: [--default-setup, "90"]
    orders: |
      Order | Package | Qty | UPH | Unit profit
      [7] <order> | <type> | <quantity> | <uph> | <profit>
      [1] <order> | #N/A | <quantity> | <uph> | <profit>
      [1] <order> | #REF! | <quantity> | <uph> | <profit>
  failed lookup of a cost:
    cue: "#DIV"
    orders: |
      Order | Package | Qty | UPH | Unit price | Unit cost
      [8] <order> | <type> | <quantity> | <uph> | <price> | <cost>
      [1] <order> | <type> | <quantity> | <uph> | <price> | =1/0 -> #DIV/0!
  sites with a cross:
    cue: Multi-site
    orders: |
      Order | Package | Qty | Multi-site | Test time per touchdown (s) | Unit profit
      [9] <order> | <type> | <quantity> | x<sites> | <touchdown> | <profit>
  sites and retests in chinese:
    cue: 工位数|复测率
    orders: |
      批号 | 封装 | 数量 | 测试时间(秒) | 工位数 | 复测率 | 单颗利润
      [9] <order> | <type> | <quantity> | <touchdown> | <sites> | <retest> @ 0.0% | <profit>
  rate of one site:
    csv: utf-8
    cue: site
    orders: |
      Order | Package | Qty | UPH per site | No. of sites | Unit profit
      [9] <order> | <type> | <quantity> | <site_uph> | <sites> | <profit>
  sites beside the time of a lot:
    cue: site
    orders: |
      Order | Package | Qty | Site count | Total test time (h) | Unit profit
      [9] <order> | <type> | <quantity> | <sites> | <lot_minutes/60> | <profit>
  site is a plant's number:
    cue: Site
    orders: |
      Site | Order | Package | Qty | Test time (s) | Unit profit
      [9] <plant_number> | <order> | <type> | <quantity> | <seconds> | <profit>
    testers: |
      Site | Tester | Available hours | Current type
      [testers] <plant_number> | <tester> | <capacity/60> | <current>
  retests in the title:
    cue: tested twice|retest
    orders: |
      Burn-in returns: each unit is tested twice
      Order | Package | Qty | Test time (s) | Unit profit
      [9] <order> | <type> | <quantity> | <seconds/2> | <profit>
  retest as a fraction:
    csv: utf-8
    cue: RETEST
    orders: |
      LOT | PKG | QTY | UPH | RETEST_RATIO | UNIT_PROFIT
      [9] <order> | <type> | <quantity> | <uph> | <retest> | <profit>
  amounts only:
    cue: revenue
    says: revenue
    orders: |
      批號 | 封裝 | 數量 | UPH | 營收
      [9 revenue] <order> | <type> | <quantity> | <uph> | <lot_price>
  profit of a lot unsaid:
    csv: utf-8
    cue: Profit"|/lot
    orders: |
      Order | Package | Qty | UPH | Unit price | Profit
      [9] <order> | <type> | <quantity> | <uph> | <price> | <lot_profit>
  setups in seconds unsaid:
    csv: utf-8
    cue: setup
    orders: *short
    setups: |
      From | To | Changeover
      [pairs] <from> | <to> | <setup*60>
  hours of the testers in a footnote:
    cue: in hours|available:h
    orders: *short
    testers: |
      Tester | Capacity | Current type
      [testers] <tester> | <capacity/60> | <current>

      Capacity in hours, after maintenance
