"""One section in depth: its best sequences, what delay costs, and its policy under inspection."""
