"""The rules that a plan must obey, each with its part of the model, its relaxation and its explanation.

To add one, subclass `Rule` (base.py) in a module of its own, list it in registry.py, and check it in the evaluator.
"""
