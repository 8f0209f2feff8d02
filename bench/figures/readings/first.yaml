# Model-written books. books.py lists the keys, and layout.py explains a sheet's text.
defaults:
  start: 2026-12-21 08:00:00
  types: [Idle, QFN48, BGA256, LQFP100]
  tabs: [Orders, Setups, Testers]
  setups: |
    From \ To | <types>
    [matrix] <setup>

plain:
  bare list:
    csv: utf-8
    orders: &bare |
      Order | Test type | Test time (s) | Quantity | Unit profit
      [8] <order> | <type> | <seconds> | <quantity> | <profit>
  title and customers:
    orders: |
      Final test backlog

      Lot ID | Customer | Package | Test time (s) | Qty | Profit per unit
      [8] <order> | <customer> | <type> | <seconds> @ 0.0 | <quantity> @ #,##0 | <profit> @ 0.00
  title with a week:
    orders: |
      FT loading plan, week 52
      Work order | Customer | Device | Package | UPH | Lot size | Unit price | Unit cost
      [8] <order> | <customer> | <device> | <type> | <uph> | <quantity> | <price> | <cost>
    calls: [[merge_range, "A1:H1", "FT loading plan, week 52"], [freeze_panes, 2, 0]]
  company and print date:
    orders: |
      Northgate Test Services Ltd.
      Open orders
      Printed 2026-12-18 17:05

      Order No. | Customer name | Test type | Seconds per unit | Units | Profit/unit
      [8] <order> | <customer> | <type> | <seconds> | <quantity> | <profit>
  totals of each lot:
    csv: utf-8-sig
    orders: |
      Lot | Package | Qty | Total test time (h) | Total profit
      [8] <order> | <type> | <quantity> | <lot_minutes/60> | <lot_profit>
  dollar formats:
    orders: |
      SO number | Customer | Package type | Test time (sec) | Order qty | Unit price | Unit cost
      [8] <order> | <customer> | <type> | <seconds> | <quantity> @ 3 | <price> @ "$"#,##0.00 | <cost> @ "$"#,##0.00
  price and margin:
    orders: |
      Lot No | Part number | Package | Test time (s) | Qty | Price per unit | Margin %
      [8] <order> | <device> | <type> | <seconds> | <quantity> | <price> | <margin> @ 0%
  due dates:
    orders: |
      Lot ID | Customer | Package | UPH | Qty | Unit profit | Due date
      [8] <order> | <customer> | <type> | <uph> | <quantity> | <profit> | <due_day>
  due times and penalties:
    orders: |
      Lot ID | Package | Test time (s) | Qty | Unit profit | Release | Due | Late cost per hour
      [8] <order> | <type> | <seconds> | <quantity> | <profit> | <release> | <due> | <late_cost>
  iso dates in csv:
    csv: utf-8
    orders: |
      lot_id | customer | package | test_time_s | qty | unit_profit | due_date
      [8] <order> | <customer> | <type> | <seconds> | <quantity> | <profit> | <due_day>
  capitals from a database:
    csv: utf-8
    orders: |
      LOT_ID | CUSTOMER | DEVICE | PACKAGE | TEST_TIME_SEC | QTY | UNIT_PRICE | UNIT_COST
      [8] <order> | <customer> | <device> | <type> | <seconds> | <quantity> | <price> | <cost>
    setups: |
      FROM_TYPE | TO_TYPE | SETUP_MIN
      [pairs] <from> | <to> | <setup>
  semicolons:
    csv: cp1252
    delimiter: ;
    decimal: ","
    orders: |
      Order | Customer | Package | Test time [s] | Quantity | Profit per unit [€]
      [8] <order> | Müller Mikro | <type> | <seconds> | <quantity> | <profit>
  unicode text with tabs:
    csv: utf-16
    delimiter: "\t"
    orders: |
      Job | Customer | Product family | Units per hour | Pieces | Profit per piece
      [8] <order> | <customer> | <type> | <uph> | <quantity> | <profit>
  two testers:
    orders: |
      Weekly order book
      Lot | Customer | Test type | Test time (s) | Qty | Unit profit
      [8] <order> | <customer> | <type> | <seconds> | <quantity> | <profit>
    testers: &hours |
      Tester | Hours available | Current type
      [testers] <tester> | <capacity/60> | <current>
  lots tied to testers:
    csv: utf-8
    orders: |
      Lot | Package | Test time (s) | Qty | Unit profit | Tester
      [8] <order> | <type> | <seconds> | <quantity> | <profit> | <tester>
    testers: |
      Tester ID | Available minutes | Current setup
      [testers] <tester> | <capacity> | <current>
  must run:
    orders: |
      Lot | Customer | Package | Test time (s) | Qty | Unit profit | Must run
      [4] <order> | <customer> | <type> | <seconds> | <quantity> | <profit> | No
      [1 required] <order> | <customer> | <type> | <seconds> | <quantity> | <profit> | Yes
      [3]
  all open:
    csv: utf-8
    orders: |
      Order number | Status | Customer | Package | Test time (min/unit) | Open qty | Unit profit
      [8] <order> | Open | <customer> | <type> | <seconds/60> | <quantity> | <profit>
  formulas with values:
    orders: |
      Lot | Package | Test time (s) | Qty | Unit price | Unit cost | Unit profit
      [8] <order> | <type> | <seconds> | <quantity> | <price> | <cost> | =E<row>-F<row> -> <profit>
  numbered rows:
    orders: |
      No. | Lot ID | Customer | Device | Package | Test time (s) | Qty (pcs) | Unit profit (USD)
      [8] <number> | <order> | <customer> | <device> | <type> | <seconds> | <quantity> | <profit>
  purchase orders:
    orders: |
      Sales order | Customer PO | Customer | Package | Test time per unit (s) | Quantity | Unit profit
      [8] <order> | PO-77<number:03> | <customer> | <type> | <seconds> | <quantity> | <profit>
  filter buttons:
    orders: *bare
    calls: [[autofilter, "A1:E9"], [freeze_panes, 1, 1]]
  titled setups:
    orders: *bare
    setups: |
      Changeover times (minutes)

      From / To | <types>
      [matrix] <setup>
  setups listed in hours:
    orders: *bare
    setups: |
      From | To | Setup time (h)
      [pairs] <from> | <to> | <setup/60>
  prepared by:
    orders: |
      Test floor order list
      Prepared by: Production Planning
      Lot | Client | Package | Test time (s) | Lot qty | Profit per unit
      [8] <order> | <customer> | <type> | <seconds> | <quantity> | <profit>
  wrapped headings:
    orders: |
      Lot\nID | Customer | Test\ntype | Test time\n(s) | Qty\n(pcs) | Unit\nprofit
      [8] <order> | <customer> | <type> | <seconds> | <quantity> | <profit>
  indented table:
    orders: |

      | Backlog for final test

      | Lot | Customer | Package | UPH | Qty | Unit profit
      [8] | <order> | <customer> | <type> | <uph> | <quantity> | <profit>
  quoted thousands:
    csv: utf-8
    orders: |
      Order ID | Customer | Package | Test time (s) | Quantity | Unit price | Unit cost
      [8] <order> | Corvid, Inc. | <type> | <seconds> | <quantity:,> | $<price:.2f> | $<cost:.2f>
  traditional:
    tabs: &taiwan [訂單, 換線時間, 機台]
    orders: &traditional |
      工單號碼 | 客戶 | 封裝 | 測試時間(秒) | 數量 | 單顆毛利
      [8] <order> | 宏遠微電子 | <type> | <seconds> | <quantity> | <profit>
  traditional title:
    tabs: *taiwan
    orders: |
      成品測試排程表
      批號 | 客戶名稱 | 產品型號 | 封裝型式 | UPH | 批量 | 單價 | 單位成本
      [8] <order> | 宏遠微電子 | <device> | <type> | <uph> | <quantity> | <price> | <cost>
  big5:
    csv: cp950
    orders: |
      訂單編號 | 客戶 | 測試類型 | 單顆測試時間(秒) | 顆數 | 單顆利潤 | 交期
      [8] <order> | 青嶺科技 | <type> | <seconds> | <quantity> | <profit> | <due_day:%Y/%m/%d>
  traditional testers:
    tabs: *taiwan
    orders: *traditional
    testers: |
      機台 | 可用時數 | 目前類型
      [testers] <tester> | <capacity/60> | <current>
  traditional numbered:
    orders: |
      青嶺測試股份有限公司
      十二月待測工單
      項次 | 工單 | 客戶 | 料號 | 封裝 | 測試秒數 | 數量 | 單顆毛利(元)
      [8] <number> | <order> | 宏遠微電子 | <device> | <type> | <seconds> | <quantity> | <profit>
  traditional types:
    types: [待機, 常溫, 高溫, 低溫]
    orders: |
      批號 | 客戶 | 測試類別 | 測試時間(分/顆) | 數量 | 單位利潤
      [8] <order> | 青嶺科技 | <type> | <seconds/60> | <quantity> | <profit>
    setups: |
      從 | 到 | 換線時間(分)
      [pairs] <from> | <to> | <setup>
  simplified:
    tabs: [订单, 换型时间, 机台]
    orders: |
      订单号 | 客户 | 封装 | 测试时间（秒） | 数量 | 单颗利润
      [8] <order> | 华澜半导体 | <type> | <seconds> | <quantity> | <profit>
  gbk:
    csv: gbk
    orders: |
      工单号 | 客户名称 | 产品型号 | 封装形式 | 每小时产出 | 数量 | 单价 | 单位成本
      [8] <order> | 华澜半导体 | <device> | <type> | <uph> | <quantity> | <price> | <cost>
  simplified dates:
    orders: |
      成测订单明细
      批次号 | 客户 | 封装 | 测试时间(s) | 数量 | 单颗毛利 | 交货日期
      [8] <order> | 华澜半导体 | <type> | <seconds> | <quantity> | <profit> | <due_day> @ yyyy-mm-dd
  simplified must run:
    csv: utf-8-sig
    orders: |
      批号 | 封装 | 总测试时间(小时) | 数量 | 总利润 | 必做
      [5] <order> | <type> | <lot_minutes/60> | <quantity> | <lot_profit> | 否
      [1 required] <order> | <type> | <lot_minutes/60> | <quantity> | <lot_profit> | 是
      [2]
  two languages:
    orders: |
      Lot No. 批號 | Customer 客戶 | Package 封裝 | Test time 測試時間 (s) | Qty 數量 | Unit profit 單顆毛利
      [8] <order> | <customer> | <type> | <seconds> | <quantity> | <profit>
  title in csv:
    csv: utf-8
    orders: |
      MES report: lots waiting at final test

      Lot ID | Customer | Device | Package | Test time (s) | Current qty | Unit profit
      [8] <order> | <customer> | <device> | <type> | <seconds> | <quantity> | <profit>
  page header:
    tabs: [Sheet1, Sheet2, Sheet3]
    orders: *bare
    testers: *hours
    calls: [[set_header, "&CFinal test"], [set_footer, "&RPage &P of &N"]]

tricky:
  thousands in the title:
    cue: thousand
    orders: |
      Final test backlog (amounts in NT$ thousands)
      Lot | Package | Test time (s) | Qty | Total profit
      [8] <order> | <type> | <seconds> | <quantity> | <lot_profit/1000>
  thousands in a corner:
    cue: 千元|thousand
    orders: |
      待測訂單 | | | | 單位：新台幣千元
      工單 | 封裝 | 測試時間(秒) | 數量 | 總毛利
      [8] <order> | <type> | <seconds> | <quantity> | <lot_profit/1000>
  ten thousands in a heading:
    csv: gbk
    cue: 万元
    orders: |
      订单号 | 封装 | 测试时间(秒) | 数量 | 总利润(万元)
      [8] <order> | <type> | <seconds> | <quantity> | <lot_profit/10000>
  thousands as three zeros:
    cue: "'000|thousand"
    orders: |
      Lot | Package | UPH | Qty | Total profit ($'000)
      [8] <order> | <type> | <uph> | <quantity> | <lot_profit/1000>
  cents in a footnote:
    cue: cents
    orders: |
      Lot | Package | Test time (s) | Qty | Unit profit*
      [8] <order> | <type> | <seconds> | <quantity> | <profit*100>

      * in US cents
  seconds in a footnote:
    csv: utf-8
    cue: seconds
    orders: |
      Lot | Package | Test time | Qty | Unit profit
      [8] <order> | <type> | <seconds> | <quantity> | <profit>

      Note: test times are in seconds.
  kilo units in the title:
    cue: kpcs|thousand
    orders: |
      WIP at final test, quantities in Kpcs
      Lot | Package | Test time (s) | Qty | Unit profit
      [8] <order> | <type> | <seconds> | <quantity/1000> | <profit>
  price for a thousand in a footnote:
    cue: 每千顆|thousand
    orders: |
      批號 | 封裝 | 測試時間(秒) | 數量 | 單價 | 單位成本
      [8] <order> | <type> | <seconds> | <quantity> | <price*1000> | <cost*1000>
      註：單價與成本以每千顆計
  price for a thousand in a column:
    csv: utf-8
    cue: Price unit
    orders: |
      Order | Package | Test time (s) | Quantity | Net price | Unit cost | Price unit
      [5] <order> | <type> | <seconds> | <quantity> | <price> | <cost> | 1
      [3] <order> | <type> | <seconds> | <quantity> | <price*100> | <cost*100> | 100
  upper row of units:
    cue: thousand|seconds
    orders: |
      | | Seconds | Thousands | USD per unit
      Lot | Package | Test time | Qty | Profit
      [8] <order> | <type> | <seconds> | <quantity/1000> | <profit>
  merged upper row:
    cue: per lot
    orders: |
      | | | Per lot
      Lot | Package | Qty | Test time (min) | Profit
      [8] <order> | <type> | <quantity> | <lot_minutes> | <lot_profit>
    calls: [[merge_range, "D1:E1", Per lot]]
  lower row of units:
    csv: utf-8
    cue: kpcs|k\$
    orders: |
      Lot | Package | Test time | Qty | Profit
      | | ms | kpcs | k$/lot
      [8] <order> | <type> | <seconds*1000> | <quantity/1000> | <lot_profit/1000>
  seconds in a format:
    cue: \bformat|seconds
    orders: |
      Lot | Package | Test time | Qty | Unit profit
      [8] <order> | <type> | <seconds> @ 0.0" s" | <quantity> | <profit>
  kilo in a format:
    cue: \bformat|thousand
    orders: |
      Lot | Package | Test time (s) | Qty | Unit profit
      [8] <order> | <type> | <seconds> | <quantity/1000> @ 0.0"K" | <profit>
  format that only shows thousands:
    cue: \bformat|thousand
    orders: |
      Lot | Package | Test time (s) | Qty | Total profit
      [8] <order> | <type> | <seconds> | <quantity> @ 0.0,"K" | <lot_profit> @ $#,##0.0,"k"
  two currencies in formats:
    cue: \bformat|currenc
    options: [--exchange, USD=32]
    orders: |
      Lot | Package | Test time (s) | Qty | Unit profit
      [5] <order> | <type> | <seconds> | <quantity> | <profit> @ [$NT$-404]#,##0.00
      [3] <order> | <type> | <seconds> | <quantity> | <profit/32> @ [$USD] 0.0000
  unit in a comment:
    cue: comment|thousand
    orders: |
      Lot | Package | Test time (s) | Qty | Total profit
      [8] <order> | <type> | <seconds> | <quantity> | <lot_profit/1000>
    calls: [[write_comment, E1, In thousands of dollars]]
  unit in a text box:
    cue: text ?box|drawing|shape|thousand
    orders: |
      Lot | Package | Test time (s) | Qty | Total profit
      [8] <order> | <type> | <seconds> | <quantity> | <lot_profit/1000>
    calls: [[insert_textbox, G2, All money is in thousands]]
  unit on a sheet of notes:
    cue: Read me|thousand
    orders: |
      Lot | Package | Test time (s) | Qty | Total profit
      [8] <order> | <type> | <seconds> | <quantity> | <lot_profit/1000>
    more: {Read me: Profit is reported in thousands.}
  formula for a quantity:
    cue: formula
    orders: |
      Lot | Package | Test time (s) | Qty | Unit profit
      [5] <order> | <type> | <seconds> | <quantity> | <profit>
      [1] <order> | <type> | <seconds> | =<quantity_with_done>-<done> | <profit>
      [2]
  formulas for due dates:
    cue: formula
    orders: |
      Lot | Package | Test time (s) | Qty | Unit profit | Due date
      [5] <order> | <type> | <seconds> | <quantity> | <profit> | <due_day>
      [3] <order> | <type> | <seconds> | <quantity> | <profit> | =DATE(<due_day:%Y,%m,%d>) @ 14
  formulas left at zero:
    cue: formula
    orders: |
      Lot | Package | Test time (s) | Qty | Unit price | Unit cost
      [8] <order> | <type> | <seconds> | <quantity> | <price> | =<cost*2>/2 -> 0
  struck row:
    cue: struck|strike
    orders: |
      Lot | Package | Test time (s) | Qty | Unit profit
      [3] <order> | <type> | <seconds> | <quantity> | <profit>
      [1 struck gone]
      [4]
  struck name:
    cue: struck|strike
    orders: |
      工單 | 封裝 | 測試時間(秒) | 數量 | 單顆毛利
      [6] <order> | <type> | <seconds> | <quantity> | <profit>
      [1 gone] ~<order> | <type> | <seconds> | <quantity> | <profit>
      [2]
  hidden rows:
    cue: hidden
    orders: |
      Lot | Package | UPH | Qty | Unit profit
      [3] <order> | <type> | <uph> | <quantity> | <profit>
      [2 hidden gone]
      [4]
  grey with a legend:
    cue: grey|colou?r|shaded
    orders: |
      Lot | Package | Test time (s) | Qty | Unit profit
      [4] <order> | <type> | <seconds> | <quantity> | <profit>
      [1 grey gone]
      [3]

      Grey = already shipped
  cancelled in a remark:
    cue: Remarks
    orders: |
      Lot | Package | Test time (s) | Qty | Unit profit | Remarks
      [4] <order> | <type> | <seconds> | <quantity> | <profit>
      [1 gone] <order> | <type> | <seconds> | <quantity> | <profit> | customer withdrew this lot
      [3]
  section of held lots:
    cue: on hold
    orders: |
      Lot | Package | Test time (s) | Qty | Unit profit
      [7] <order> | <type> | <seconds> | <quantity> | <profit>

      ON HOLD - waiting for load board
      [2 gone]
  total row:
    cue: Grand total
    orders: |
      Lot | Package | Qty | Total test time (h) | Total profit
      [8] <order> | <type> | <quantity> | <lot_minutes/60> | <lot_profit>
      Grand total | | =SUM(C2:C9) -> <quantity> | <lot_minutes/60> | <lot_profit>
  subtotals:
    csv: utf-8-sig
    cue: 小計
    orders: |
      客戶 | 批號 | 封裝 | 數量 | 總測試時間(分) | 總毛利
      [4] 宏遠 | <order> | <type> | <quantity> | <lot_minutes> | <lot_profit>
      [subtotal] 宏遠 小計 | | | <quantity> | <lot_minutes> | <lot_profit>
      [4] 青嶺 | <order> | <type> | <quantity> | <lot_minutes> | <lot_profit>
      [subtotal] 青嶺 小計 | | | <quantity> | <lot_minutes> | <lot_profit>
  strict:
    strict: true
    cue: strict
    orders: *bare
  strict with dates:
    strict: true
    cue: strict|Due date
    orders: |
      Lot | Package | Test time (s) | Qty | Unit profit | Release | Due date
      [8] <order> | <type> | <seconds> | <quantity> | <profit> | <release> | <due_day>
  built-in chinese date:
    cue: 交期
    orders: |
      工單 | 封裝 | 測試時間(秒) | 數量 | 單顆毛利 | 交期
      [8] <order> | <type> | <seconds> | <quantity> | <profit> | <due_day> @ 31
  built-in chinese time:
    cue: \bformat|换型
    orders: *bare
    setups: |
      从 | 到 | 换型时间
      [pairs] <from> | <to> | <setup/1440> @ 32
  locale prefix:
    cue: Due date
    orders: |
      Lot | Package | Test time (s) | Qty | Unit profit | Due date
      [8] <order> | <type> | <seconds> | <quantity> | <profit> | <due_day> @ [$-zh-CN]yyyy"年"m"月"d"日";@
  system long date:
    cue: Due date
    orders: |
      Lot | Package | Test time (s) | Qty | Unit profit | Due date
      [8] <order> | <type> | <seconds> | <quantity> | <profit> | <due_day> @ [$-x-sysdate]dddd\,\ mmmm\ dd\,\ yyyy
  mixed date cells:
    cue: Due date
    orders: |
      Lot | Package | Test time (s) | Qty | Unit profit | Due date
      [3] <order> | <type> | <seconds> | <quantity> | <profit> | <due_day>
      [3] <order> | <type> | <seconds> | <quantity> | <profit> | <due> @ d-mmm h:mm
      [2] <order> | <type> | <seconds> | <quantity> | <profit> | <due_day:%d %b %Y>
  midnight from a database:
    csv: utf-8
    cue: midnight|00:00
    orders: |
      LOT | PACKAGE | UPH | QTY | UNIT_PROFIT | DUE_DATE
      [8] <order> | <type> | <uph> | <quantity> | <profit> | <due_day> 00:00:00.000
  dates as eight digits:
    csv: utf-8
    cue: Due date
    orders: |
      Order | Package | UPH | Qty | Unit profit | Due date
      [8] <order> | <type> | <uph> | <quantity> | <profit> | <due_day:%Y%m%d>
  dates from 1904:
    date_1904: true
    cue: Due date
    orders: |
      Lot | Package | Test time (s) | Qty | Unit profit | Due date
      [8] <order> | <type> | <seconds> | <quantity> | <profit> | <due>
  failed lookup of a type:
    cue: "#N/A"
    options: [--default-setup, "60"]
    orders: |
      Lot | Package | Test time (s) | Qty | Unit profit
      [5] <order> | <type> | <seconds> | <quantity> | <profit>
      [1] <order> | =NA() -> #N/A | <seconds> | <quantity> | <profit>
      [2]
  failed lookup of a date:
    cue: "#N/A"
    orders: |
      Lot | Package | Test time (s) | Qty | Unit profit | Due date
      [5] <order> | <type> | <seconds> | <quantity> | <profit> | <due_day>
      [1 due_day] <order> | <type> | <seconds> | <quantity> | <profit> | =NA() -> #N/A
      [2]
  parallel sites:
    cue: sites
    orders: |
      Lot | Package | Test time (s) | Parallel sites | Qty | Unit profit
      [8] <order> | <type> | <touchdown> | <sites> | <quantity> | <profit>
  sites in chinese:
    csv: cp950
    cue: 同測數
    orders: |
      批號 | 封裝 | 測試時間(秒) | 同測數 | 數量 | 單顆毛利
      [8] <order> | <type> | <touchdown> | <sites> | <quantity> | <profit>
  sites beside a rate:
    cue: sites
    orders: |
      Lot | Package | Sites | UPH | Qty | Unit profit
      [8] <order> | <type> | <sites> | <uph> | <quantity> | <profit>
  sites in the title:
    cue: quad
    orders: |
      All programs run quad-site
      Lot | Package | Test time (s) | Qty | Unit profit
      [8] <order> | <type> | <seconds*4> | <quantity> | <profit>
  site is a plant:
    cue: Site
    orders: |
      Lot | Site | Package | Test time (s) | Qty | Unit profit
      [8] <order> | <plant> | <type> | <seconds> | <quantity> | <profit>
    testers: |
      Tester | Site | Hours available | Current type
      [testers] <tester> | <plant> | <capacity/60> | <current>
  retest in percent:
    cue: retest
    orders: |
      Lot | Package | Test time (s) | Retest rate | Qty | Unit profit
      [8] <order> | <type> | <seconds> | <retest> @ 0% | <quantity> | <profit>
  retest in points:
    csv: utf-8
    cue: retest
    orders: |
      Lot | Package | Test time (s) | Sites | Retest (%) | Qty | Unit profit
      [8] <order> | <type> | <touchdown> | <sites> | <retest*100> | <quantity> | <profit>
  index time:
    cue: index
    orders: |
      Lot | Package | Test time (s) | Index time (s) | Qty | Unit profit
      [8] <order> | <type> | <seconds_less_index> | <index> | <quantity> | <profit>
  prices only:
    csv: utf-8
    cue: revenue
    says: revenue
    orders: |
      Lot | Package | Test time (s) | Qty | Unit price
      [8 revenue] <order> | <type> | <seconds> | <quantity> | <price>
  revenue and cost of a lot:
    cue: Cost|Revenue
    orders: |
      Lot | Package | Test time (s) | Qty | Revenue | Cost
      [8] <order> | <type> | <seconds> | <quantity> | <lot_price> | <lot_cost>
  time of a lot unsaid:
    csv: utf-8
    cue: Test time|/lot
    orders: |
      Lot | Package | Test time (h) | Qty | Unit profit
      [8] <order> | <type> | <lot_minutes/60> | <quantity> | <profit>
  part of a lot done:
    cue: Qty tested
    orders: |
      Lot | Package | Test time (s) | Order qty | Qty tested | Unit profit
      [8] <order> | <type> | <seconds> | <quantity_with_done> | <done> | <profit>
  setups in hours unsaid:
    cue: setup
    orders: *bare
    setups: |
      From \ To | <types>
      [matrix] <setup/60>
  setups turned by a footnote:
    cue: Columns are|transpose
    orders: *bare
    setups: |
      | <types>
      [transposed] <setup>

      Columns are the outgoing product, rows the incoming one.
  shifts of the testers:
    cue: shift
    orders: *bare
    testers: |
      Tester | Available (8 h shifts) | Current type
      [testers] <tester> | <capacity/480> | <current>
  utilisation of the testers:
    cue: OEE
    orders: *bare
    testers: |
      Tester | Hours available | OEE | Current type
      [testers] <tester> | <capacity/48> | 0.8 @ 0% | <current>
  penalty for a day in a footnote:
    cue: each day|per day
    orders: |
      Lot | Package | Test time (s) | Qty | Unit profit | Due | Late cost
      [8] <order> | <type> | <seconds> | <quantity> | <profit> | <due> | <late_cost*24>
      Late cost is charged for each day.
  starred lot:
    cue: committed
    orders: |
      Lot | Package | Test time (s) | Qty | Unit profit
      [3] <order> | <type> | <seconds> | <quantity> | <profit>
      [1 required] <order>* | <type> | <seconds> | <quantity> | <profit>
      [4]

      * committed to the customer, has to go out
