"""What a Gradescope autograder's zip holds, besides its scripts and the package.

The zip carries the levtool that wrote it, so its form need not be readable by any other version.
"""

# The pickled Homework: the problem, its table and every option, exactly as `assign` understood them.
HOMEWORK = "homework.pickle"
# For each student's id, the `aliases` that they also go by, and the `answers` of the instructor's key.
CLASS = "class.json"
