"""Real ground: elevation tiles in a folder, and the losses and clearance of paths over them.

`area` says which ground a network needs, `loading` reads it, and `losses` and `clearance` use it.
"""
