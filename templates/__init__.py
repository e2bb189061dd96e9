"""The template workbooks, and the script that makes them."""
