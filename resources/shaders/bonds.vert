#include section.vert
