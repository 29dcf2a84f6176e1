"""Values cross between R and Python as the bytes of R's own ``serialize``.

Both reticulate and rpy2 pass bytes intact, while their converters lose NA, large integers and the length of a vector.
"""
