// Runs each command, with every flag that it takes.
import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { createRequire } from 'node:module'
import path from 'node:path'

const require = createRequire(import.meta.url)
const manifest = require.resolve('tusq/package.json')
const { bin, version } = require(manifest)

const MIGRATION_FLAGS = `
  --locations sql --schemas cups --default-schema cups --create-schemas=true --table history
  --target latest --out-of-order --validate-on-migrate=true --validate-migration-naming
  --ignore-migration-patterns *:future --baseline-on-migrate --baseline-version 1
  --baseline-description Start --placeholders.name cup --placeholder-replacement=true
  --encoding UTF-8 --mixed --installed-by deploy --lock-retry-count 5 --clean-disabled=false`

function tusq(line: string, variables: Record<string, string> = {}) {
  const args = [path.join(path.dirname(manifest), bin.tusq), ...line.trim().split(/\s+/)]
  return spawnSync(process.execPath, args, { env: variables, encoding: 'utf8' })
}

export function useCommand(url: string): void {
  const { username, password } = new URL(url)
  const login = `--url ${url} --user ${username} --password ${password || 'none'}`
  const succeed = (line: string) => {
    const { status, stdout, stderr } = tusq(
      `${line} ${login} --connect-retries 1 --show-values --json`,
    )
    assert.equal(status, 0, `tusq ${line}\n${stdout}${stderr}`)
    const result = JSON.parse(stdout)
    assert.equal(result.success, true)
    return result
  }

  assert.equal(succeed(`baseline ${MIGRATION_FLAGS}`).version, '1')
  const variables = { FLYWAY_URL: url, FLYWAY_SCHEMAS: 'cups', FLYWAY_PLACEHOLDERS_NAME: 'cup' }
  const pending = tusq('validate -locations=sql -table=history -outOfOrder=true --json', variables)
  assert.equal(pending.status, 1)
  assert.equal(JSON.parse(pending.stdout).error.name, 'MigrationError')

  assert.equal(succeed(`migrate ${MIGRATION_FLAGS}`).applied[0].script, 'V2__cup.sql')
  assert.equal(succeed(`info ${MIGRATION_FLAGS}`).migrations.at(-1).state, 'applied')
  succeed(`validate ${MIGRATION_FLAGS}`)
  assert.deepEqual(succeed(`repair ${MIGRATION_FLAGS}`).realigned, [])
  assert.equal(succeed('pull --schemas cups --out cups.ts').out, 'cups.ts')
  assert.deepEqual(succeed('check cups.ts --default-schema cups').differences, [])
  assert.equal(tusq('check cups.ts', { DATABASE_URL: url }).status, 0)
  assert.deepEqual(succeed(`clean ${MIGRATION_FLAGS}`).schemas, ['cups'])

  for (const flag of ['--version', '-v']) assert.equal(tusq(flag).stdout, `${version}\n`)
  for (const flag of ['--help', '-h']) assert.match(tusq(flag).stdout, /migrate/)
  assert.equal(tusq('migrate --no-such-flag').status, 2)
}
