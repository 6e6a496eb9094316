"""The parts of the data page: uploads in waiting, their preview, and the editor of limits."""
