"""`relang edit`: a page on which a model is built by its picture. Start at `app.py`, and at `page/main.js`.

The page holds the text, and sends it with each question. The server keeps nothing but a cache, and touches the disk
only through `model_file.py`.
"""
