import { type EntityDefinition, plugins } from '../entities/index.ts';
import { bundledPlugins } from '../plugins/index.ts';
import {
  applyRules,
  effectiveValues,
  isValues,
  type Problem,
  type Validated,
  type Values,
  validate,
  withSuggestion,
} from '../schema/index.ts';
import { fieldsOf, findPluginDefinition } from './catalog.ts';

/** Validates a whole entity. References must be `{id}` by now; whether they exist is the store's to say. */
export function validateEntity(definition: EntityDefinition, input: Values): Validated {
  const expanded = expandShorthands(definition, input);
  const result = validate(fieldsOf(definition, expanded.values), expanded.values);
  const problems = [
    ...expanded.problems,
    ...result.problems,
    ...applyRules(definition.rules ?? [], result),
    ...(definition === plugins ? pluginProblems(result) : []),
  ];
  return { values: result.values, problems };
}

function expandShorthands({ shorthands = {} }: EntityDefinition, input: Values): Validated {
  const values = { ...input };
  const problems: Problem[] = [];
  for (const [name, { expand }] of Object.entries(shorthands)) {
    const given = values[name];
    delete values[name];
    if (given == null) continue;
    const expansion = typeof given === 'string' ? expand(given) : 'expected a string';
    if (typeof expansion === 'string') problems.push({ path: [name], message: expansion });
    else Object.assign(values, expansion);
  }
  return { values, problems };
}

function pluginProblems({ values, problems }: Validated): Problem[] {
  const { name, config, consumer } = values;
  if (typeof name !== 'string') return [];
  const plugin = findPluginDefinition(name);
  if (!plugin) {
    const known = bundledPlugins.map((bundled) => bundled.name);
    return [{ path: ['name'], message: withSuggestion(`plugin '${name}' is not available`, name, known) }];
  }
  const found: Problem[] = [];
  if (consumer !== null && !plugin.appliesToConsumers) {
    found.push({ path: ['consumer'], message: 'value must be null' });
  }
  if (isValues(config)) {
    const validated = {
      values: effectiveValues(plugin.fields, config),
      problems: problems.filter((problem) => problem.path[0] === 'config'),
    };
    found.push(...applyRules(plugin.rules ?? [], validated, ['config']));
  }
  return found;
}
