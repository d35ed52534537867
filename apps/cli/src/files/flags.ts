import { type Command, InvalidArgumentError, Option } from 'commander';
import { z } from 'zod';

/** A flag for each member of a schema: `idColumn` becomes `--id-column`. */
export function withFlags(
  command: Command,
  { shape }: z.ZodObject<Record<string, z.ZodOptional<z.ZodType>>>,
): Command {
  for (const [name, optional] of Object.entries(shape)) {
    const schema = optional.unwrap();
    const flag = name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    const option = new Option(`--${flag} <value>`, schema.description);
    if (schema instanceof z.ZodEnum) option.choices(schema.options as string[]);
    else {
      option.argParser((text) => {
        const { data, error } = schema.safeParse(text);
        if (error) throw new InvalidArgumentError(error.issues[0]?.message ?? '');
        return data;
      });
    }
    command.addOption(option);
  }
  return command;
}
