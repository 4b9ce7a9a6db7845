// Runs the real compilers on generated code.
import { execFile } from 'node:child_process'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import path from 'node:path'
import { onTestFinished } from 'vitest'

export const compilers = ['typescript', 'typescript-5'] as const

/** A folder with these files, two levels into the project, until the test ends. */
export function scratchFolder(files: Record<string, string | Uint8Array> = {}): string {
  const folder = mkdtempSync(path.resolve('test/.scratch-'))
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }))
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true })
    writeFileSync(path.join(folder, name), content)
  }
  return folder
}

export interface Finished {
  code: number
  stdout: string
  stderr: string
}

export function runNode(args: string[], env: Record<string, string> = {}): Promise<Finished> {
  return new Promise(resolve => {
    execFile(
      process.execPath,
      args,
      { env: { ...process.env, ...env }, maxBuffer: 2 ** 26 },
      (error, stdout, stderr) => resolve({ code: Number(error?.code ?? 0), stdout, stderr }),
    )
  })
}

/** The compiler's errors for these files, each with its lines of explanation. */
export async function compileErrors(
  compiler: (typeof compilers)[number],
  files: Record<string, string>,
): Promise<string[]> {
  const config = {
    extends: '../../tsconfig.json',
    compilerOptions: { noUnusedLocals: false, noUnusedParameters: false, noErrorTruncation: true },
    include: [],
    files: Object.keys(files),
  }
  const folder = scratchFolder({ ...files, 'tsconfig.json': JSON.stringify(config) })
  const { stdout, stderr } = await runNode([`node_modules/${compiler}/bin/tsc`, '-p', folder])
  return `${stdout}${stderr}`.split(/\n(?! )/).filter(Boolean)
}
