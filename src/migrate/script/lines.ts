export function countLineBreaks(text: string): number {
  let count = 0
  for (const _ of text.matchAll(/\r\n?|\n/g)) count++
  return count
}
