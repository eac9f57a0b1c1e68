"""The seaeos generator, which derives code from an equation of state of seawater.

Its interface is the `seaeos` command; the modules are private.
"""

__version__ = "0.1.0"
