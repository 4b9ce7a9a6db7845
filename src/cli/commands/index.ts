import type { Command } from './command.js'
import { generate } from './generate.js'
import { lint } from './lint.js'
import { migrationCommands } from './migrations.js'
import { check, pull } from './models.js'

export const commands = new Map<string, Command>(
  Object.entries({ generate, lint, ...migrationCommands, pull, check }),
)
