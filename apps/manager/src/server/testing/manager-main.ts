import { startManager } from '../start.ts';

process.on('disconnect', () => process.exit());
try {
  const { addresses, clusterToken } = await startManager(JSON.parse(process.argv[2]));
  process.send({ addresses, clusterToken });
} catch (error) {
  process.send({ error: `${error.name}: ${error.message}` });
}
