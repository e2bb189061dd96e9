"""The report of a course: several periods, one plan for all the scenarios, or both."""
