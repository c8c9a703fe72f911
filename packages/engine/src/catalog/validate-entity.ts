import { type EntityDefinition, plugins } from '../entities/index.ts';
import { bundledPlugins } from '../plugins/index.ts';
import {
  applyRules,
  effectiveValues,
  isValues,
  liftNestedAliases,
  MISSING,
  type Problem,
  type Validated,
  type Values,
  validate,
  withSuggestion,
} from '../schema/index.ts';
import { fieldsOf, findPluginDefinition } from './catalog.ts';
import { dropUnsupported } from './unsupported.ts';

/** Validates a whole entity. References must be `{id}` by now; whether they exist is the store's to say. */
export function validateEntity(definition: EntityDefinition, input: Values): Validated {
  const supported = supportedPart(definition, input);
  const expanded = expandShorthands(definition, supported.values);
  const result = validate(fieldsOf(definition, expanded.values), expanded.values);
  const problems = [
    ...supported.problems,
    ...expanded.problems,
    // What a faulty shorthand would have filled in is not a second mistake.
    ...result.problems.filter((problem) => expanded.problems.length === 0 || problem.message !== MISSING),
    ...applyRules(definition.rules ?? [], result),
    ...(definition === plugins ? pluginProblems(result) : []),
  ];
  const stored = problems.length === 0 ? definition.toStored?.(result.values as never) : undefined;
  return { values: stored ?? result.values, problems };
}

function supportedPart(definition: EntityDefinition, input: Values): Validated {
  const entity = dropUnsupported(definition.unsupported ?? {}, input);
  const plugin = definition === plugins ? findPluginDefinition(input.name) : undefined;
  if (!plugin?.unsupported || !isValues(input.config)) return entity;
  const config = dropUnsupported(plugin.unsupported, liftNestedAliases(plugin.fields, input.config), [
    'config',
  ]);
  return {
    values: { ...entity.values, config: config.values },
    problems: [...entity.problems, ...config.problems],
  };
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
