"""The jobs that join the stages: attach, learn, harvest, run and explain."""
