export { DetailPage as default } from '../../../../../../features/entities/detail-page.tsx';
