"""From the columns of a study's file to a `Study`: its runs, their feeds, and what was measured in them.

Start at `assembly.study_of`.
"""
