-- Lets the editor rest until the open buffer has a lens with a verdict, and prints the titles.
local titles = {}
vim.wait(60000, function()
  vim.cmd("doautocmd CursorHold")
  titles = vim.tbl_map(function(lens)
    return lens.command.title
  end, vim.lsp.codelens.get(0))
  return titles[1] ~= nil and not titles[1]:find("run")
end, 200)
io.stdout:write(vim.fn.json_encode(titles))
vim.cmd("quitall!")
