-- Attaches the server to the open buffer, and prints its first diagnostic and a hover as JSON.
vim.lsp.buf_attach_client(0, vim.lsp.start_client({ name = "rprs", cmd = vim.g.server }))
vim.wait(60000, function()
  return #vim.diagnostic.get(0) > 0
end)
local diagnostic = vim.diagnostic.get(0)[1] or {}
local params = {
  textDocument = vim.lsp.util.make_text_document_params(),
  position = { line = diagnostic.lnum or 0, character = diagnostic.col or 0 },
}
local _, reply = next(vim.lsp.buf_request_sync(0, "textDocument/hover", params, 60000) or {})
local hover = reply and reply.result and reply.result.contents.value
io.stdout:write(vim.fn.json_encode({ code = diagnostic.code, hover = hover }))
vim.cmd("quitall!")
