import { ACCEPT } from '../../migrate/lint/findings.js'
import { type LintOptions, lint as lintFiles } from '../../migrate/lint/index.js'
import { SCRATCH_FLAGS } from '../flags.js'
import { type Command, counted } from './command.js'

const WAYS_OUT =
  `To accept one, write above its statement: ${ACCEPT} <why it is safe>\n` +
  'A file that has been applied must not change, so leave those out with --since VERSION.'

export const lint: Command<LintOptions> = {
  flags: [...SCRATCH_FLAGS, 'since'],
  async run({ options }) {
    const data = await lintFiles(options)
    const { findings, checked, accepted } = data
    const reports = findings.map(
      ({ file, line, problem, safeForm }) => `${file}, line ${line}: ${problem}\n  ${safeForm}`,
    )
    const isFailure = findings.length > 0
    const found = isFailure ? counted(findings.length, 'finding') : 'No findings'
    const summary = `${found} in ${counted(checked, 'file')}${accepted ? `, and ${accepted} accepted` : ''}.`
    const text = [...reports, isFailure ? `${summary}\n${WAYS_OUT}` : summary].join('\n\n')
    return { data, text, isFailure }
  },
}
