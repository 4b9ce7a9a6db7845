// Versions are compared part by part, as integers of any size: 1 = 1.0 = 001, and 1.9 < 1.10.

export function isVersion(text: string): boolean {
  return /^\d+(?:[._]\d+)*$/.test(text)
}

/** The same text for all spellings of one version. */
export function versionKey(version: string): string {
  const parts = version.split(/[._]/).map(part => part.replace(/^0+(?=\d)/, ''))
  while (parts.length > 1 && parts.at(-1) === '0') parts.pop()
  return parts.join('.')
}

export function compareVersions(first: string, second: string): number {
  const left = versionKey(first).split('.')
  const right = versionKey(second).split('.')
  for (let index = 0; index < Math.max(left.length, right.length); index++) {
    const [a, b] = [left[index] ?? '', right[index] ?? '']
    if (a !== b) return a.length - b.length || (a < b ? -1 : 1)
  }
  return 0
}

export function highestVersion(items: readonly { version: string | null }[]): string | null {
  let highest: string | null = null
  for (const { version } of items) {
    if (version !== null && !isAtOrBelow(version, highest)) highest = version
  }
  return highest
}

export function isAtOrBelow(version: string, limit: string | null): boolean {
  return limit !== null && compareVersions(version, limit) <= 0
}
