"""The certificate's figures other than anchors and formations, a module a subject."""
