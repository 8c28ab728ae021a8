"""Decision diagrams: `assembly.Assembly` builds them, and `diagram.Diagram` evaluates them."""
