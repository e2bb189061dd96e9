"""What calamine does not tell of each kind of workbook file: error cells, named ranges, and how large a sheet is.

It reports an error cell as a blank, and it takes memory for every cell up to a sheet's last, filled or not.
"""
