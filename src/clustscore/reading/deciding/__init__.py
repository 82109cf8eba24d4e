"""How to read the files: one plain value, a `Plan`, with a reason for each choice.

Each question has a module, which ends in its rules, strongest first. `steps` lists the questions.
What the user said beats what the format defines, which beats names and content, and then position.
"""
