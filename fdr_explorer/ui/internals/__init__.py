"""All use of Streamlit's and Starlette's private parts. Read each before raising their bounds in pyproject.toml."""
