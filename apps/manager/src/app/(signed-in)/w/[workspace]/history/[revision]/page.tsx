export { RevisionPage as default } from '../../../../../../features/history/revision-page.tsx';
