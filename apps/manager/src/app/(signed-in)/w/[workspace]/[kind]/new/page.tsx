export { NewPage as default } from '../../../../../../features/entities/new-page.tsx';
