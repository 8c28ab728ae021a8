"""The sections that apply to a model, as one interactive page or as a PDF: `report.make_report`."""
