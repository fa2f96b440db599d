;;; Prints the inlay hint of drone.rprs before and after an edit.  -*- lexical-binding: t -*-

;; Eglot 1.9 has no mode for hints, so this asks for them as later ones do: once for each text.
(package-initialize)
(require 'eglot)
(require 'json)

(defun rprs-test-hint ()
  "The label of the first hint.  On a slow machine there may be none at first."
  (let (hints)
    (while (zerop (length hints))
      (eglot--signal-textDocument/didChange)
      (setq hints (jsonrpc-request
                   (eglot-current-server) :textDocument/inlayHint
                   (list :textDocument (eglot--TextDocumentIdentifier)
                         :range '(:start (:line 0 :character 0) :end (:line 99 :character 0)))
                   :timeout 60)))
    (plist-get (elt hints 0) :label)))

(setq eglot-sync-connect t eglot-connect-timeout 60)
(find-file "drone.rprs")
(run-hooks 'post-command-hook)
(let ((before (rprs-test-hint)))
  (search-forward "pad -> back")
  (insert " [reset battery]")
  (princ (json-encode (list :before before :after (rprs-test-hint)))))
(eglot-shutdown (eglot-current-server) nil 60)
