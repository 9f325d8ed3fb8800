"""From terms and claims back to text. `lvproof.language.printer` is the entrance."""
