"""Work out the signatures that each edition of GSW has, from the edition's file of rules."""
