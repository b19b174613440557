"""numpy arrays whose items depend on the inputs.

numpy itself is asked for shapes and types, on arrays of ones, and for where items go, on their
positions or on placeholders. It never sees an item.
"""
