// The packed package, and projects outside the checkout to install it in.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import path from 'node:path'
import { after } from 'node:test'
import { run } from './tools.js'

export const root = process.cwd()
export const manifest = JSON.parse(readFileSync('package.json', 'utf8'))

/** A folder that lasts until the tests end. */
export function useScratch(): string {
  const scratch = mkdtempSync(path.join(tmpdir(), 'tusq-package-'))
  after(() => rmSync(scratch, { recursive: true, force: true }))
  return scratch
}

export function pinned(name: string): string {
  return `${name}@${manifest.devDependencies[name]}`
}

export function install(project: string, ...packages: string[]): Promise<string> {
  return run(project, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', ...packages)
}

export async function pack(folder: string): Promise<string> {
  await run(root, 'npm', 'pack', '--pack-destination', folder)
  return path.join(folder, `tusq-${manifest.version}.tgz`)
}

export async function runProgram(
  project: string,
  name: string,
  source: string,
  ...flags: string[]
): Promise<string> {
  await writeFile(path.join(project, name), source)
  return await run(project, process.execPath, ...flags, name)
}
