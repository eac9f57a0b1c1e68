"""The code that lets seaeos.gsw behave as gsw does, and be imported under the name gsw."""
