// Finds the examples, tables and headings in the manual's pages.

export interface Block {
  /** What follows the opening fence, such as `ts no-run`. */
  language: string
  code: string
  /** Of the opening fence, counting from 0. */
  line: number
}

const FENCED = /^```(.*)\n([\s\S]*?)^```$/gm

export function blocksOf(markdown: string): Block[] {
  return [...markdown.matchAll(FENCED)].map(({ 1: language = '', 2: code = '', index }) => ({
    language,
    code,
    line: markdown.slice(0, index).split('\n').length - 1,
  }))
}

/** The rows of the tables whose first heading is this one. A cell is a list of its code spans. */
export function tableRows(markdown: string, firstHeading: string): string[][][] {
  return markdown
    .split('\n\n')
    .filter(paragraph => paragraph.startsWith(`| ${firstHeading} |`))
    .flatMap(table => table.trim().split('\n').slice(2))
    .map(row => row.slice(2, -2).split(' | ').map(codeSpans))
}

function codeSpans(cell: string): string[] {
  return [...cell.matchAll(/`([^`]+)`/g)].map(([, code = '']) => code.replaceAll('\\|', '|'))
}

export function linksOf(markdown: string): string[] {
  const prose = markdown.replace(FENCED, '').replace(/`[^`]*`/g, '')
  return [...prose.matchAll(/\]\(([^)]+)\)/g)].map(([, target = '']) => target)
}

export function anchorsOf(markdown: string): string[] {
  return [...markdown.matchAll(/^#+ (.+)/gm)].map(([, heading = '']) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  )
}
