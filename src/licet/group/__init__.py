"""Many projects in one SQLite file: recorded once, then judged under any policy without their files."""
