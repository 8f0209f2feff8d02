"""Every word that the reader knows, as data.

Words are compared with text that `units.plain` has made lower-case and simplified, so each is
listed once, in that form. `headings` has the names of columns and sheets, `units` the words for
units, `cells` what cells say, `dates` the words within a date, and `characters` the scripts.
"""
