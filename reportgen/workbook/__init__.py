"""Reading workbooks into a study, and writing the template and the results workbook."""
