"""What each kind of input file needs beyond calamine.

calamine reports an error cell as a blank, knows no named range, takes memory for every cell up to a sheet's last,
filled or not, and reads no CSV.
"""
