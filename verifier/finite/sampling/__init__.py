"""Values of the parameters that meet a certificate's conditions."""
