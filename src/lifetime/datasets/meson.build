py.install_sources(
  '__init__.py',
  '_catalogue.py',
  '_dataset.py',
  subdir: 'lifetime/datasets',
)

py.install_sources(
  'tables/air_conditioning.csv',
  'tables/air_quality.csv',
  'tables/aluminum_fatigue.csv',
  'tables/ball_bearings.csv',
  'tables/cloud_seeding.csv',
  'tables/generator_fans.csv',
  'tables/glass_capacitors.csv',
  'tables/guinea_pigs.csv',
  'tables/insulating_fluid.csv',
  'tables/insulating_fluid_progressive.csv',
  'tables/mccool_bearings.csv',
  'tables/motorettes.csv',
  'tables/relief_times.csv',
  'tables/transistors.csv',
  'tables/turbine_wheels.csv',
  subdir: 'lifetime/datasets/tables',
)
