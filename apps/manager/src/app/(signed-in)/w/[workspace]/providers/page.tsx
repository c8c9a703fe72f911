export { ProvidersPage as default } from '../../../../../features/providers/providers-page.tsx';
