"""From lines of tokens to trees and an outline, in which no name has a meaning yet."""
