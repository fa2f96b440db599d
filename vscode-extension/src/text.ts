/** VS Code makes an icon of `$(name)` and a link of `[text](target)` in many labels. */
export function inert(text: string): string {
  return text.replace(/([$\]])\(/g, "$1\u200b(");
}
