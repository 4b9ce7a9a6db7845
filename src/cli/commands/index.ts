import type { Command } from './command.js'
import { lint } from './lint.js'
import { migrationCommands } from './migrations.js'
import { check, pull } from './models.js'

export const commands = new Map<string, Command>(
  Object.entries({ lint, ...migrationCommands, pull, check }),
)
