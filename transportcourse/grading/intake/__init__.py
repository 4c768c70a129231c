"""Taking in: from a download or a folder to the files of each student."""
