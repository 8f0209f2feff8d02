"""A floor that is already running: setup rules, calendars, running lots and the previous plan."""
