"""A stock from Stock Synthesis's Report.sso: `blocks` splits the text, `report` picks from it, `assessment` builds."""
