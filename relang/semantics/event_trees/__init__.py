"""Event trees and outcomes: `reading` resolves their names, and `linking` turns their paths into gates."""
