"""The Streamlit interface. This folder is first on `sys.path`, so no module here may share a library's name."""
