"""`make perf`: is the working tree slower than an earlier revision?"""
