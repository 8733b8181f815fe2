"""map.html: one file that works offline.

Python decides every figure and colour, and takes every word from the study's `Language`. The
scripts in assets/ draw them and look them up, and put all text on the page as text, so a name can
never become markup or code.
"""
