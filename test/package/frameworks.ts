// Uses the packed package in Jest, Next.js, Rollup and webpack. That takes minutes, so it is not a
// part of CI: run `npm run test:frameworks` after a change to the build or to what src imports.
import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, readFileSync, writeFileSync } from 'node:fs'
import path from 'node:path'
import { before, describe, test } from 'node:test'
import { freePort } from '../support/server.js'
import { install, pack, pinned, useScratch } from './project.js'
import { type Bundler, checkShaking, checkShakingByMember } from './shaking.js'
import { run, withEmptyDatabase } from './tools.js'

const PACKAGES = [
  'jest@30.5.2',
  'ts-jest@29.4.15',
  'typescript@5.9.3',
  'next@16.5.2',
  'react@19.3.1',
  'react-dom@19.3.1',
  '@types/react@19',
  'rollup@4.71.1',
  '@rollup/plugin-node-resolve@16.1.0',
  'webpack@5.114.1',
]

process.env.NEXT_TELEMETRY_DISABLED = '1'

const project = useScratch()
const binary = (name: string) => path.join(project, 'node_modules/.bin', name)

/** Copies one of the folders here into the project, with the generic code for it to use. */
function copyApp(name: string): string {
  const folder = path.join(project, name)
  cpSync(`test/package/${name}`, folder, { recursive: true })
  cpSync('test/typing/generic.ts', path.join(folder, 'generic.ts'))
  return folder
}

function withDatabaseUrl(use: () => Promise<unknown>): Promise<void> {
  return withEmptyDatabase(url => {
    process.env.DATABASE_URL = url
    return use()
  })
}

/** What a built Next.js app serves at these paths. */
async function served(app: string, paths: string[]): Promise<string[]> {
  const port = await freePort()
  const server = spawn(binary('next'), ['start', '-H', '127.0.0.1', '-p', `${port}`], {
    cwd: app,
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  const exit = once(server, 'exit')
  try {
    const ready = new Promise(resolve =>
      server.stdout.on('data', text => /Ready/.test(text) && resolve(undefined)),
    )
    await Promise.race([ready, exit])
    const get = async (page: string) => (await fetch(`http://127.0.0.1:${port}${page}`)).text()
    return await Promise.all(paths.map(get))
  } finally {
    server.kill()
    await exit
  }
}

const bundlers: Record<string, Bundler> = {
  Rollup: file => run(project, binary('rollup'), file, '--plugin', 'node-resolve'),
  async webpack(file) {
    const options = JSON.stringify({ mode: 'production', entry: file })
    await run(project, process.execPath, '-e', `require('webpack')(${options}, () => {})`)
    return readFileSync(path.join(project, 'dist/main.js'), 'utf8')
  },
}

before(async () => {
  writeFileSync(path.join(project, 'package.json'), '{}')
  const ours = [await pack(project), pinned('@electric-sql/pglite'), pinned('@types/node')]
  await install(project, ...ours, ...PACKAGES)
})

describe('Jest', () => {
  const jest = (...args: string[]) => run(copyApp('jest'), binary('jest'), ...args)

  test('runs CommonJS tests on both drivers', () => withDatabaseUrl(() => jest('drivers')))

  test('runs TypeScript through ts-jest', async () => {
    await jest('--preset', 'ts-jest', 'typed')
  })
})

describe('Next.js', () => {
  for (const bundler of ['turbopack', 'webpack']) {
    test(`serves from both drivers in a production build by ${bundler}`, async () => {
      const app = copyApp('next')
      await run(app, binary('next'), 'build', `--${bundler}`)
      await withDatabaseUrl(async () => {
        for (const page of await served(app, ['/', '/embedded'])) {
          assert.match(page, /kept true QueryError 23505/)
        }
      })
    })
  }
})

for (const [name, bundler] of Object.entries(bundlers)) {
  test(`${name} leaves out what a program does not use`, async () => {
    await checkShaking(project, bundler)
    await checkShakingByMember(project, bundler)
  })
}
